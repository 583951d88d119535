using System.Diagnostics;
using System.Text.Json;

namespace Exchange.Benchmarks;

/// <summary>
/// One measurement. Every class derived from this is found by itself; <c>SlotGasBenchmark</c> is <c>slot-gas</c>.
/// </summary>
internal abstract class Benchmark
{
    public string Name => JsonNamingPolicy.KebabCaseLower.ConvertName(GetType().Name.Replace(nameof(Benchmark), ""));

    public abstract string Description { get; }

    public bool MissedTarget { get; private set; }

    public abstract Task RunAsync(CancellationToken cancellation);

    /// <summary>Prints a figure that has neither a target nor a baseline.</summary>
    protected static void Report(string what, double figure, string unit, string remark = "") =>
        Console.WriteLine($"  {what,-52} {Rounded(figure),12} {unit,-10} {remark}".TrimEnd());

    /// <summary>Prints a figure beside what something else achieves.</summary>
    protected static void ReportBeside(
        string what, double figure, string unit, string baseline, double baselineFigure) =>
        Report(what, figure, unit, $"{baseline}: {Rounded(baselineFigure)}");

    /// <summary>How many times a second an action runs, once warm.</summary>
    protected static double PerSecond(Action action)
    {
        Repeat(action, TimeSpan.FromSeconds(0.5));
        return Repeat(action, TimeSpan.FromSeconds(1));
    }

    /// <summary>Prints a figure beside the most that it may be. A miss makes the exit code 1.</summary>
    protected void ReportAtMost(string what, double figure, string unit, double target) =>
        Judge(what, figure, unit, $"at most {Rounded(target)}", figure <= target);

    /// <summary>Prints a figure beside the least that it may be. A miss makes the exit code 1.</summary>
    protected void ReportAtLeast(string what, double figure, string unit, double target) =>
        Judge(what, figure, unit, $"at least {Rounded(target)}", figure >= target);

    private void Judge(string what, double figure, string unit, string target, bool met)
    {
        MissedTarget |= !met;
        Report(what, figure, unit, $"target {target}: {(met ? "met" : "MISSED")}");
    }

    private static double Repeat(Action action, TimeSpan duration)
    {
        var watch = Stopwatch.StartNew();
        long runs = 0;
        for (; watch.Elapsed < duration; runs++)
        {
            action();
        }

        return runs / watch.Elapsed.TotalSeconds;
    }

    private static string Rounded(double figure) => Math.Abs(figure) >= 100 ? $"{figure:N0}" : $"{figure:0.###}";
}
