using System.Globalization;
using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Studies;

/// <summary>
/// Simulates every combination of some values over several seeds. All variants meet the same seeds, so that luck does
/// not tell them apart, and the result is the same on any number of threads.
/// </summary>
public sealed class Sweep
{
    public const int MostRuns = 100_000;

    private readonly IReadOnlyList<Axis> _axes;
    private readonly int _runs;
    private readonly Plan[] _plans;
    private int _done;

    /// <summary>Loads each variant once, so that a wrong value is reported before anything runs.</summary>
    public Sweep(ScenarioSource source, IReadOnlyList<Axis> axes, int runs)
    {
        Check(axes, runs);
        (_axes, _runs) = (axes, runs);
        IEnumerable<string[]> combinations = [[]];
        combinations = axes.Aggregate(
            combinations,
            (heads, axis) => heads.SelectMany(_ => axis.Values, (head, value) => (string[])[.. head, value]));
        _plans = [.. combinations.Select(values => Prepare(source, values))];
    }

    public int Total => _plans.Length * _runs;

    /// <summary>How many runs have finished.</summary>
    public int Done => Volatile.Read(ref _done);

    public async Task<SweepResult> RunAsync(int threads, CancellationToken cancellation)
    {
        var runs = new SweepRun[Total];
        var warnings = new IReadOnlyList<string>[Total];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        await Parallel.ForAsync(0, Total, parallel, async (index, stop) =>
        {
            var plan = _plans[index / _runs];
            var seed = plan.FirstSeed + (ulong)(index % _runs);
            var scenario = plan.Source.With($"seed={seed.ToString(CultureInfo.InvariantCulture)}").Load();
            var simulation = new Simulation(
                scenario, new LocalMarket(scenario.Market), new SimulationOptions { Threads = 1 });
            await simulation.RunAsync(stop);
            var summary = simulation.Summarise();
            runs[index] = new SweepRun(seed, [.. Outcome.All.Select(outcome => outcome.Take(summary))]);
            warnings[index] = summary.Warnings;
            Interlocked.Increment(ref _done);
        });

        return new SweepResult
        {
            Name = _plans[0].Name,
            Currency = string.Join('/', _plans.Select(plan => plan.Currency).Distinct()),
            Runs = _runs,
            Keys = [.. _axes.Select(axis => axis.Key)],
            Variants = [.. _plans.Zip(runs.Chunk(_runs), Summarise)],
            Warnings = [.. warnings.SelectMany(sentences => sentences).Distinct()],
        };
    }

    private static void Check(IReadOnlyList<Axis> axes, int runs)
    {
        if (runs < 1)
        {
            throw new BadInputException($"Expected 1 or more, but found {runs}.", file: "--runs");
        }

        if (axes.CountBy(axis => axis.Key).FirstOrDefault(key => key.Value > 1) is { Key: { } twice })
        {
            throw new BadInputException($"'{twice}' is varied twice.", "List all its values at once.", "--vary");
        }

        var total = axes.Aggregate((double)runs, (product, axis) => product * axis.Values.Count);
        if (total > MostRuns)
        {
            throw new BadInputException(
                $"That makes {total:N0} runs, more than the limit of {MostRuns:N0}.",
                "Use fewer values, or fewer --runs.");
        }
    }

    private Plan Prepare(ScenarioSource source, string[] values)
    {
        var variant = _axes.Zip(values, (axis, value) => axis.Choose(value))
            .Aggregate(source, (changed, assignment) => changed.With(assignment));
        var scenario = variant.Load();
        Simulation.Check(scenario);
        return new Plan(values, variant, scenario.Seed, scenario.Name, scenario.Market.Currency);
    }

    private SweepVariant Summarise(Plan plan, SweepRun[] runs) => new(
        new(_axes.Zip(plan.Values, (axis, value) => KeyValuePair.Create(axis.Key, value))),
        new(Outcome.All.Select((outcome, index) => KeyValuePair.Create(
            outcome.Name, Estimate.Of([.. runs.Select(run => run.Figures[index]).OfType<decimal>()])))),
        runs);

    private sealed record Plan(string[] Values, ScenarioSource Source, ulong FirstSeed, string Name, string Currency);
}
