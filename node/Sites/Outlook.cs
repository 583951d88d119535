using System.Diagnostics.CodeAnalysis;
using Exchange.Rules;

namespace Exchange.Node.Sites;

/// <summary>All that a site tells its node before a slot. It is a large value; pass it by reference.</summary>
[SuppressMessage("Design", "CA1051", Justification = "The curve is filled in place, so that a slot allocates nothing.")]
public struct Outlook
{
    /// <summary>What the site expects to take whatever the price; negative if it expects a surplus.</summary>
    public Energy Net;

    /// <summary>What its batteries could give an emergency on top of that.</summary>
    public Energy Reserve;

    /// <summary>What else it would buy or sell, and its limit price for each.</summary>
    public Curve Flexibility;

    /// <summary>What its tariff's charges make a trade with a peer worth. The chain knows nothing of them.</summary>
    internal PeerTerms Peers;
}
