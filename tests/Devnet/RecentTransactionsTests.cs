using Exchange.Devnet.Dashboard;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Tests.Wallet;

namespace Exchange.Tests.Devnet;

public sealed class RecentTransactionsTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Outages_defaults_and_corrections_are_put_into_words()
    {
        var market = await BusyMarket.PlayAsync(chain.Chain);
        var contracts = market.Contracts;
        await market.SendAsync(
            TestMarket.OperatorKey, contracts.Bills!.Correct(BusyMarket.Home, [(new Slot(2), new Energy(700))]));
        var describer = new ChainDescriber(contracts, await contracts.Registry.MembersAsync(Cancellation));

        var shown = await RecentTransactions.LatestAsync(
            contracts, describer, 0, await chain.Client.BlockNumberAsync(Cancellation), Cancellation);

        var lines = shown.SelectMany(one => one.Events.Prepend($"{one.Call} {one.Arguments}")).ToList();
        string[] starts =
        [
            "Bills.correct participant home, slots [2], nets [0.7 kWh]",
            "Corrected: slot 2, participant home, source Operator, reading {net 0.7 kWh",
            "Resettled: slot 2, participant home, change {grid -3.3 kWh, island 0 kWh, paid -1.32 EUR",
            "Provisional: slot 3, participant clinic, source Estimate, correctable until slot 2164",
            "Exchange.settleByDefault slot 2, participants [home]",
            "TradesStopped: slot 1, participant home, stopped {bought 0.25 kWh",
            "Outages.report slot 1",
            "OutageReported: slot 1, cuts [{zone 1, from 1800, to 3600}]",
        ];
        Assert.All(starts, start => Assert.Contains(lines, one => one.StartsWith(start, StringComparison.Ordinal)));
    }
}
