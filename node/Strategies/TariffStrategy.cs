using Exchange.Node.Sites;
using Exchange.Rules;

namespace Exchange.Node.Strategies;

/// <summary>
/// Bids the deficit at the import price, the surplus at the export price, and flexibility at its own limits.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TariffStrategy : IStrategy
{
    public void Bid(in Outlook outlook, in SlotTerms terms, ref Curve order) =>
        OrderWriter.Write(outlook, terms, bid: null, ask: null, ref order);
}
