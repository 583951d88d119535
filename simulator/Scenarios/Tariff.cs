using Exchange.Node.Configuration;
using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>A supplier's prices over time.</summary>
public sealed record Tariff(string Name, Series Import, Series Export, Money StandingPerDay)
{
    /// <summary>What comes on top of the contracts' part of a bill; null if nothing does.</summary>
    internal ChargeSchedule? Charges { get; init; }

    /// <summary>The tariff for the bill alone; null if it is this one.</summary>
    internal Tariff? Alone { get; init; }

    public Rate RateIn(Slot slot) => new(Import.PriceIn(slot), Export.PriceIn(slot), StandingPerDay);

    internal UnitCosts CostsIn(Slot slot) =>
        Charges?.CostsOver(Import.Calendar.SecondOf(slot), Import.Calendar.SecondOf(slot + 1)) ?? default;
}
