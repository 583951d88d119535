using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>A supplier's prices over time.</summary>
public sealed record Tariff(string Name, Series Import, Series Export, Money StandingPerDay)
{
    public Rate RateIn(Slot slot) => new(Import.PriceIn(slot), Export.PriceIn(slot), StandingPerDay);
}
