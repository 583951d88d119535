using System.Diagnostics;
using Exchange.Simulator.PowerFlow;

namespace Exchange.Benchmarks;

internal sealed class PowerFlowBenchmark : Benchmark
{
    private const int QuarterHours = 365 * 96;

    public override string Description =>
        "A feeder at 12.66 kV for every quarter-hour of a year: the folder in EXCHANGE_FEEDER, else 69 generated "
            + "buses.";

    public override Task RunAsync(CancellationToken cancellation)
    {
        var feeder = Environment.GetEnvironmentVariable("EXCHANGE_FEEDER") is { } folder
            ? Feeder.Read(folder, 12.66)
            : Generate();
        var solver = new RadialSolver(feeder);
        var (active, reactive) = (new double[feeder.Buses.Count], new double[feeder.Buses.Count]);
        var (lost, lowest) = (0.0, 1.0);
        var watch = Stopwatch.StartNew();
        for (var slot = 0; slot < QuarterHours; slot++)
        {
            var share = 0.7 - (0.2 * Math.Cos(Math.Tau * slot / 96)) + (0.1 * Math.Cos(Math.Tau * slot / QuarterHours));
            for (var bus = 0; bus < active.Length; bus++)
            {
                (active[bus], reactive[bus]) =
                    (share * feeder.Buses[bus].Kilowatts, share * feeder.Buses[bus].Kilovars);
            }

            solver.Solve(active, reactive);
            lost += solver.LossKilowatts / 4;
            lowest = Math.Min(lowest, solver.Voltage(solver.LowestBus));
        }

        ReportAtMost($"{QuarterHours:N0} flows on {active.Length} buses", watch.Elapsed.TotalSeconds, "s", 5);
        Report("Lost in the year", lost / 1000, "MWh");
        Report("Lowest voltage", lowest, "pu");
        return Task.CompletedTask;
    }

    /// <summary>
    /// A trunk of 27 buses with six laterals, about as heavily loaded as Baran and Wu's feeder of this size.
    /// </summary>
    private static Feeder Generate()
    {
        static int Parent(int bus) => bus >= 27 && (bus - 27) % 7 == 0 ? 3 + ((bus - 27) / 2) : bus - 1;
        return new Feeder(
            [.. Enumerable.Range(0, 69).Select(bus => new Bus($"{bus}", 55, 39))],
            [.. Enumerable.Range(1, 68).Select(bus => new FeederLine($"{Parent(bus)}", $"{bus}", 0.2, 0.1))],
            12.66);
    }
}
