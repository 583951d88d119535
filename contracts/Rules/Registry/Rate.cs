namespace Exchange.Rules;

/// <summary>A tariff's prices during one slot.</summary>
/// <param name="Import">What the supplier charges.</param>
/// <param name="Export">What the supplier pays.</param>
/// <param name="StandingPerDay">A fixed charge for 24 hours, spread exactly over their slots.</param>
public readonly record struct Rate(Price Import, Price Export, Money StandingPerDay = default);
