namespace Exchange.Benchmarks;

internal sealed class SlotGasBenchmark : Benchmark
{
    public override string Description => "Gas from order to settlement, for 100 participants who all trade.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        await using var busy = await BusyMarket.StartAsync(100, cancellation);
        var (_, gas) = await busy.PlayAsync(24, cancellation);
        ReportAtMost("For each participant and slot", gas, "gas", 35_000);
        ReportBeside("The same", gas, "gas", "the stretch target", 22_000);
    }
}
