namespace Exchange.Benchmarks;

internal sealed class DevnetStartBenchmark : Benchmark
{
    public override string Description => "`exchange devnet up` with 200 nodes.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        await using var devnet = await RunningDevnet.StartAsync(200, 24, cancellation);
        ReportAtMost("Ready after", devnet.SecondsToStart, "s", 20);
        await devnet.RunAsync(["devnet", "step"], cancellation);
        ReportAtMost(
            "Memory after one slot, with Anvil's", devnet.PeakMebibytes + devnet.ChainPeakMebibytes, "MiB", 600);
    }
}
