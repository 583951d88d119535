namespace Exchange.Simulator.PowerFlow;

/// <summary>One bus, and the line that feeds it. At the slack the flow is what the grid supplies.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record BusFlow(
    string? FedFrom, double VoltagePu, double FlowKw, double FlowKvar, double CurrentA, double LossKw, double? Loading);

/// <summary>What <c>exchange powerflow</c> reports about a solved feeder.</summary>
/// <param name="solver">A solver that has just solved.</param>
/// <param name="band">How far a voltage may be from nominal, per unit.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FlowSummary(RadialSolver solver, double band)
{
    public double LoadKw { get; } = Math.Round(solver.Flow(solver.Feeder.Slack).Kilowatts - solver.LossKilowatts, 4);

    public double LossKw { get; } = Math.Round(solver.LossKilowatts, 4);

    public double LossKvar { get; } = Math.Round(solver.LossKilovars, 4);

    public double MinVoltagePu { get; } = Math.Round(solver.Voltage(solver.LowestBus), 6);

    public string MinVoltageBus { get; } = solver.Feeder.Buses[solver.LowestBus].Name;

    public double MaxVoltagePu { get; } = Math.Round(solver.Voltage(solver.HighestBus), 6);

    public string MaxVoltageBus { get; } = solver.Feeder.Buses[solver.HighestBus].Name;

    public IReadOnlyList<string> Violations { get; } = [.. FindViolations(solver, band)];

    public OrderedDictionary<string, BusFlow> Buses { get; } =
        new(solver.Feeder.Buses.Select((bus, index) => KeyValuePair.Create(bus.Name, Describe(solver, index))));

    private static BusFlow Describe(RadialSolver solver, int bus) => new(
        solver.Feeder.ParentOf(bus) is { } parent ? solver.Feeder.Buses[parent].Name : null,
        Math.Round(solver.Voltage(bus), 6),
        Math.Round(solver.Flow(bus).Kilowatts, 4),
        Math.Round(solver.Flow(bus).Kilovars, 4),
        Math.Round(solver.Amperes(bus), 3),
        Math.Round(solver.Loss(bus), 4),
        solver.Loading(bus) is { } loading ? Math.Round(loading, 4) : null);

    private static IEnumerable<string> FindViolations(RadialSolver solver, double band)
    {
        for (var bus = 0; bus < solver.Feeder.Buses.Count; bus++)
        {
            if (Math.Abs(solver.Voltage(bus) - 1) > band + 1e-9)
            {
                yield return $"Bus {solver.Feeder.Buses[bus].Name} is at {solver.Voltage(bus):0.0000} pu, outside 1 "
                    + $"± {band}.";
            }

            if (solver.Loading(bus) is > 1 and var loading)
            {
                yield return $"Line {solver.Feeder.LineTo(bus)!.Name} carries {loading * 100:0.#} % of its rating.";
            }
        }
    }
}
