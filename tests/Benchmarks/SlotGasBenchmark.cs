namespace Exchange.Benchmarks;

internal sealed class SlotGasBenchmark : Benchmark
{
    private const int Participants = 100;

    public override string Description => "Gas from order to settlement, for 100 participants who all trade.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        await using var busy = await BusyMarket.StartAsync(Participants, cancellation);
        var (_, together) = await busy.PlayAsync(24, cancellation);
        ReportBeside("Each slot settled as the next is cleared", together, "gas", "an order on CoW Protocol", 69_000);
        var (_, apart) = await busy.PlayAsync(1, cancellation);
        ReportAtMost("Clearing and settling in separate transactions", apart, "gas", 35_000);

        var unshared = await WithoutAuctionAsync([], cancellation);
        Report("With no auction", unshared, "gas");
        foreach (var key in new[] { "dynamic", "cascade" })
        {
            var shared = await WithoutAuctionAsync([$"sharing.key={key}"], cancellation);
            ReportAtMost($"More for sharing among them all, {key}", shared - unshared, "gas", 12_000);
        }
    }

    /// <summary>One slot, settled by itself, after two that first write the storage which slots reuse.</summary>
    private static async Task<double> WithoutAuctionAsync(string[] changes, CancellationToken cancellation)
    {
        await using var busy = await BusyMarket.StartAsync(
            Participants, cancellation, options: null, ["market.mechanism=none", .. changes]);
        await busy.PlayAsync(2, cancellation);
        return (await busy.PlayAsync(1, cancellation)).Gas;
    }
}
