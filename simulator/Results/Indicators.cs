using Exchange.Rules;

namespace Exchange.Simulator.Results;

/// <summary>The community's indicators, alone and with the exchange, and how the saving is spread.</summary>
/// <param name="Alone">With the same devices and no exchange.</param>
/// <param name="Exchange">With the exchange.</param>
/// <param name="SavingGini">0 if all save the same, near 1 if one saves all. A loss counts as no saving.</param>
/// <param name="BetterOff">How many participants pay less than alone.</param>
/// <param name="WorseOff">How many pay more.</param>
public sealed record IndicatorComparison(
    Indicators Alone, Indicators Exchange, decimal? SavingGini, int BetterOff, int WorseOff)
{
    public static IndicatorComparison Of(Indicators alone, Indicators exchange, IReadOnlyList<decimal> savings) => new(
        alone, exchange, Gini(savings), savings.Count(saving => saving > 0), savings.Count(saving => saving < 0));

    private static decimal? Gini(IReadOnlyList<decimal> savings)
    {
        var sorted = savings.Select(saving => (double)Math.Max(saving, 0)).Order().ToArray();
        var spread = sorted.Select((saving, rank) => ((2 * rank) + 1 - sorted.Length) * saving).Sum();
        return Indicators.Ratio(spread, sorted.Length * sorted.Sum());
    }
}

/// <summary>How a community uses its electricity. A ratio is null where its denominator is zero.</summary>
/// <param name="SelfSufficiency">The share of load that was served without a supplier.</param>
/// <param name="SelfConsumption">The share of generation that was neither exported nor curtailed.</param>
/// <param name="Balance">(generation − load) / (generation + load).</param>
/// <param name="GridBalance">(export − import) / (export + import).</param>
/// <param name="GridImportKwh">What was bought from suppliers.</param>
/// <param name="GridExportKwh">What was sold to them.</param>
/// <param name="PeakImportKw">The most bought from suppliers in one slot, as mean power.</param>
/// <param name="PeakToAverage">That peak over the mean import.</param>
/// <param name="WastedShare">The share of generation that was curtailed.</param>
/// <param name="UnservedKwh">The load that was shed.</param>
/// <param name="CarbonKg">The CO2 of what was bought from suppliers.</param>
public sealed record Indicators(
    decimal? SelfSufficiency,
    decimal? SelfConsumption,
    decimal? Balance,
    decimal? GridBalance,
    decimal GridImportKwh,
    decimal GridExportKwh,
    decimal PeakImportKw,
    decimal? PeakToAverage,
    decimal? WastedShare,
    decimal UnservedKwh,
    decimal CarbonKg)
{
    public static Indicators Of(in Account total, in GridUse grid, int slots, int slotSeconds)
    {
        var (load, generation) = (total.Load, total.Generation);

        // A battery can import more than the load or export more than the generation.
        var selfServed = Energy.Max(load - total.Unserved - total.Import, Energy.Zero);
        var selfUsed = Energy.Max(generation - total.Curtailed - total.Export, Energy.Zero);
        return new Indicators(
            SelfSufficiency: Ratio(selfServed, load),
            SelfConsumption: Ratio(selfUsed, generation),
            Balance: Ratio(generation - load, generation + load),
            GridBalance: Ratio(total.Export - total.Import, total.Export + total.Import),
            total.Import.KilowattHours,
            total.Export.KilowattHours,
            PeakImportKw: Math.Round(grid.Peak.KilowattHours * 3600 / slotSeconds, 3),
            PeakToAverage: Ratio((double)grid.Peak.WattHours * slots, total.Import.WattHours),
            WastedShare: Ratio(total.Curtailed, generation),
            total.Unserved.KilowattHours,
            CarbonKg: (decimal)Math.Round(grid.CarbonKilograms, 3));
    }

    internal static decimal? Ratio(double part, double whole) =>
        whole == 0 ? null : (decimal)Math.Round(part / whole, 6);

    private static decimal? Ratio(Energy part, Energy whole) => Ratio(part.WattHours, whole.WattHours);
}

/// <summary>What the indicators need of imports that totals cannot give: the largest slot, and the carbon.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct GridUse(Energy Peak, double CarbonKilograms)
{
    public GridUse With(Energy import, double kilogramsPerKilowattHour) =>
        new(Energy.Max(Peak, import), CarbonKilograms + (import.WattHours * kilogramsPerKilowattHour / 1000));
}
