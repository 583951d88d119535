namespace Exchange.Rules;

/// <summary>How one slot cleared in one zone.</summary>
/// <param name="Price">
/// The ordinary round's price, else the last emergency round's; null if nothing traded or passed.
/// </param>
/// <param name="Lowest">The lowest price at which the zone traded in any round.</param>
/// <param name="Highest">The highest.</param>
/// <param name="Bought">What the zone's own participants bought.</param>
/// <param name="Flow">The net energy sent up its link; negative if it came down.</param>
public readonly record struct ZoneResult(Price? Price, Price Lowest, Price Highest, Energy Bought, Energy Flow);
