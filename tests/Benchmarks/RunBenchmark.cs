using System.Text.Json.Nodes;

namespace Exchange.Benchmarks;

internal sealed class RunBenchmark : Benchmark
{
    private const int Slots = 12;

    public override string Description => "`exchange run` as a whole process, from starting Anvil to the bills.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        ReportAtMost("18 nodes, a week of hours", (await MeasureAsync(18, 168, cancellation)).Seconds, "s", 30);

        var (hundreds, thousands) =
            (await MeasureAsync(200, Slots, cancellation), await MeasureAsync(2000, Slots, cancellation));
        ReportBeside($"2,000 nodes, {Slots} slots", thousands.Seconds, "s", "200 nodes", hundreds.Seconds);
        ReportAtMost("  against 200 nodes", thousands.Seconds / hundreds.Seconds, "times", 12);
        ReportAtMost("  its memory, without Anvil's", thousands.PeakMebibytes, "MiB", 4096);
        var gas = (double)JsonNode.Parse(thousands.Output)!["chain"]!["gas_used"]!;
        Report("  its gas for each participant and slot", gas / (2000 * Slots), "gas");
    }

    private static async Task<ToolRun> MeasureAsync(int participants, int slots, CancellationToken cancellation)
    {
        var scenario = Path.Combine(Path.GetTempPath(), $"{Path.GetRandomFileName()}.yaml");
        await File.WriteAllTextAsync(scenario, BusyMarket.Yaml(participants, slots), cancellation);
        try
        {
            return await ToolRun.MeasureAsync(["run", scenario, "--json"], cancellation);
        }
        finally
        {
            File.Delete(scenario);
        }
    }
}
