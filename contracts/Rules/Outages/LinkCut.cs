namespace Exchange.Rules;

/// <summary>The link above a zone was out of service for part of a slot, or all. At a root it is the grid.</summary>
/// <param name="Zone">The zone's number.</param>
/// <param name="From">The second of the slot at which the link failed.</param>
/// <param name="To">The second at which it came back, or the slot's length.</param>
public readonly record struct LinkCut(int Zone, int From, int To);

/// <summary>What an outage inside a slot stopped of one member's trades.</summary>
/// <param name="Bought">Purchases that did not arrive.</param>
/// <param name="Sold">Sales that could not leave.</param>
/// <param name="Refund">What the member gets back for them; negative if it gives back earnings.</param>
public readonly record struct StoppedTrades(Energy Bought, Energy Sold, Money Refund);
