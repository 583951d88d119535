namespace Exchange.Benchmarks;

internal sealed class DevnetLongBenchmark : Benchmark
{
    private const int Slots = 10_000;
    private const int Stage = 2000;

    public override string Description => "A devnet of 10 nodes over 10,000 slots: memory, files and the audit.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        await using var devnet = await RunningDevnet.StartAsync(10, Slots, cancellation);
        for (var done = Stage; done <= Slots; done += Stage)
        {
            var step = await devnet.RunAsync(["devnet", "step", $"{Stage}"], cancellation);
            Report(
                $"To slot {done:N0}, for each slot",
                step.Seconds * 1000 / Stage,
                "ms",
                $"nodes {devnet.PeakMebibytes:N0} MiB, Anvil {devnet.ChainPeakMebibytes:N0} MiB, "
                + $"folder {devnet.FolderMebibytes:N0} MiB");
        }

        var audit = await devnet.RunAsync(["audit"], cancellation);
        Report("exchange audit", audit.Seconds, "s", $"{audit.PeakMebibytes:N0} MiB");
        var statement = await devnet.RunAsync(["wallet", "statement", "--csv", "--as", "home-1"], cancellation);
        Report("exchange wallet statement", statement.Seconds, "s");
    }
}
