using Exchange.Simulator.Results;

namespace Exchange.Simulator.Studies;

/// <summary>One figure that a sweep takes from every run.</summary>
/// <param name="Name">Its field in JSON and its column in CSV.</param>
/// <param name="Label">What people call it.</param>
/// <param name="Unit">
/// <c>money</c>, <c>kWh</c>, <c>kW</c>, <c>kg</c>, <c>share</c> (0 to 1), <c>ratio</c> or <c>count</c>.
/// </param>
/// <param name="Take">Gives null where the run has no such figure.</param>
public sealed record Outcome(string Name, string Label, string Unit, Func<Summary, decimal?> Take)
{
    public static IReadOnlyList<Outcome> All { get; } =
    [
        new("saving", "Saving", "money", run => run.Community.Saving),
        new("bill", "Bill", "money", run => run.Community.Bill),
        new("bill_alone", "Bill alone", "money", run => run.Community.BillAlone),
        new("fees", "Fees", "money", run => run.Community.Fees),
        new("traded_kwh", "Traded", "kWh", run => run.Community.TradedKwh),
        new("load_kwh", "Load", "kWh", run => run.Community.LoadKwh),
        new("generation_kwh", "Generation", "kWh", run => run.Community.GenerationKwh),
        new("curtailed_kwh", "Curtailed", "kWh", run => run.Community.CurtailedKwh),
        new("balance", "Balance of generation and load", "ratio", run => run.Indicators.Exchange.Balance),
        .. Both("grid_import_kwh", "Grid import", "kWh", indicators => indicators.GridImportKwh),
        .. Both("grid_export_kwh", "Grid export", "kWh", indicators => indicators.GridExportKwh),
        .. Both("unserved_kwh", "Unserved", "kWh", indicators => indicators.UnservedKwh),
        .. Both("self_sufficiency", "Self-sufficiency", "share", indicators => indicators.SelfSufficiency),
        .. Both("self_consumption", "Self-consumption", "share", indicators => indicators.SelfConsumption),
        .. Both("grid_balance", "Grid balance", "ratio", indicators => indicators.GridBalance),
        .. Both("peak_import_kw", "Peak import", "kW", indicators => indicators.PeakImportKw),
        .. Both("peak_to_average", "Peak to average", "ratio", indicators => indicators.PeakToAverage),
        .. Both("wasted_share", "Generation wasted", "share", indicators => indicators.WastedShare),
        .. Both("carbon_kg", "Carbon", "kg", indicators => indicators.CarbonKg),
        new("saving_gini", "Gini of the saving", "ratio", run => run.Indicators.SavingGini),
        new("better_off", "Better off", "count", run => run.Indicators.BetterOff),
        new("worse_off", "Worse off", "count", run => run.Indicators.WorseOff),
    ];

    private static Outcome[] Both(string name, string label, string unit, Func<Indicators, decimal?> take) =>
    [
        new(name, label, unit, run => take(run.Indicators.Exchange)),
        new($"{name}_alone", $"{label} alone", unit, run => take(run.Indicators.Alone)),
    ];
}
