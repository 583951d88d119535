using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Sharing;
using Exchange.Rules;
using Exchange.Tests.Support;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Wallet;

public sealed class SharingWalletTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Published_shares_and_price_reach_the_slot_the_statement_and_the_audit()
    {
        using var wallet = new TestWallet();
        var market = await DeployAsync(
            chain.Chain,
            [new("roof"), new("anna"), new("ben")],
            plan => plan with { Sharing = new SharingPlan(new SharingRules(SharingKey.Static, SharingScope.Zone)) });
        await market.WriteFolderAsync(wallet.Folder.Root);

        Assert.Contains("named twice", await wallet.FailureAsync(2, "operator sharing --shares anna=1,anna=2"));
        Assert.Contains("is zero", await wallet.FailureAsync(2, "operator sharing --shares anna=0"));
        await wallet.JsonAsync("operator sharing --shares anna=0.75,ben=0.25 --price 0.20");
        await market.SettleAsync(0, -4000, 5000, 500);
        var times = market.Contracts.Schedule;
        await chain.Chain.AdvanceToAsync(times.End(default) + times.SharingWindow, Cancellation);
        var follower = await Follower.StartAsync(market.Contracts, Cancellation);
        await new Sharer(follower, (calls, _) => market.SendAsync(Owner(0), calls)).ShareAsync(default, Cancellation);

        var shared = (await wallet.JsonAsync("slot 0"))["shared"]!.AsArray();
        Assert.Equal([-3.5m, 3, 0.5m], shared.Select(line => (decimal)line!["kwh"]!));
        var statement = await wallet.JsonAsync("statement --as anna");
        Assert.Equal(100 - (3 * 0.20m) - (2 * 0.30m), (decimal)statement["closing"]!);
        var trade = (await wallet.JsonAsync("trades --as anna"))["trades"]!.AsArray().Single()!;
        Assert.Equal(("shared", 0.20m), ((string)trade["kind"]!, (decimal)trade["price"]!));
        Assert.Equal([-0.74m, 1.20m, 0.10m], await wallet.AuditedBillsAsync());
    }

    [Fact]
    public async Task Pilot_is_deployed_with_sharing_and_no_auction()
    {
        using var wallet = new TestWallet();
        wallet.Folder.Roles.Add("operator", OperatorKey, password: "");
        await chain.Chain.FundAsync([OperatorKey.Address], Cancellation);
        var deploy = $"operator deploy --rpc {chain.Client.Url} --mechanism none";

        Assert.Contains("--sharing", await wallet.FailureAsync(2, $"{deploy} --sharing-window 10m"));
        await wallet.JsonAsync($"{deploy} --sharing dynamic --sharing-scope market --sharing-window 10m");

        var sharing = (await wallet.JsonAsync("market"))["sharing"]!;
        Assert.Equal(
            ("dynamic", "market", 600, 0.19m),
            ((string)sharing["key"]!, (string)sharing["scope"]!, (int)sharing["window"]!, (decimal)sharing["price"]!));
        Assert.Contains("by need", await wallet.FailureAsync(2, "operator sharing --shares anna=1"));
    }
}
