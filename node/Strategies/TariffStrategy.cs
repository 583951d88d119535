using Exchange.Node.Sites;
using Exchange.Rules;

namespace Exchange.Node.Strategies;

/// <summary>Bids the deficit at the import price and offers the surplus at the export price.</summary>
public sealed class TariffStrategy : IStrategy
{
    public void Bid(in Outlook outlook, in SlotTerms terms, ref Curve order)
    {
        var deficit = outlook.Net - terms.Contracted;
        var urgent = Energy.Max(Energy.Zero, Energy.Min(deficit, terms.EmergencyAllowance));
        order.Add(new Step(StepKind.EmergencyBuy, urgent, Price.Zero));
        order.Add(new Step(StepKind.Buy, deficit - urgent, terms.Rate.Import));
        order.Add(new Step(StepKind.Sell, -deficit, terms.Rate.Export));
        if (terms.ReserveCeiling is { } ceiling && urgent == Energy.Zero)
        {
            order.Add(new Step(StepKind.Reserve, outlook.Reserve, Price.Min(terms.Rate.Import, ceiling)));
        }
    }
}
