namespace Exchange.Benchmarks;

internal sealed class SlotGasBenchmark : Benchmark
{
    public override string Description => "Gas from order to settlement, for 100 participants who all trade.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        await using var busy = await BusyMarket.StartAsync(100, cancellation);
        var (_, gas) = await busy.PlayAsync(24, cancellation);
        ReportAtMost("For each participant and slot", gas, "gas", 22_000);
        ReportBeside("The same", gas, "gas", "a signed order on CoW Protocol", 69_000);
        var (_, apart) = await busy.PlayAsync(1, cancellation);
        ReportAtMost("Clearing and settling in separate transactions", apart, "gas", 35_000);
    }
}
