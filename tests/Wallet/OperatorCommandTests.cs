using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Instruments;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Wallet;

/// <summary>Handover, expulsion, outages and what is free of an account, as a user runs them.</summary>
public sealed class OperatorCommandTests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private readonly TestWallet _wallet = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _wallet.Dispose();

    [Fact]
    public async Task Handover_passes_both_roles_and_the_operators_account_and_no_deposit()
    {
        var market = await DeployAsync(plan => plan with { HouseDeposit = Money.FromAmount(500) });
        var next = _wallet.Folder.Keys.UnlockOrCreate("next").Address;
        await chain.Chain.FundAsync([next], Cancellation);
        var before = await market.Contracts.Exchange.AccountsAsync([0, 1], Cancellation);

        Assert.Contains("not offered to the key next", await _wallet.FailureAsync(1, "operator take-over --as next"));
        await _wallet.JsonAsync("operator hand-over next");
        var offered = await _wallet.JsonAsync("market");
        var taken = await _wallet.JsonAsync("operator take-over --as next");
        await _wallet.JsonAsync("operator fund next --tokens 7 --as next");
        await _wallet.JsonAsync("operator house withdraw 500 --as next");
        var refusals = await Task.WhenAll(
            _wallet.FailureAsync(1, "operator house withdraw 1 --as next"),
            _wallet.FailureAsync(1, "operator house deposit 1"),
            _wallet.FailureAsync(1, "operator expel home"));
        await _wallet.JsonAsync("operator house deposit 20 --as next");
        var balance = await _wallet.JsonAsync("balance --as next");

        Assert.Equal(($"{OperatorKey.Address}", $"{next}"), ($"{offered["operator"]}", $"{offered["successor"]}"));
        Assert.Equal($"{next}", $"{taken["issuer"]}");
        Assert.Equal((20m, 487m), ((decimal)balance["deposit"]!, (decimal)balance["tokens"]!));
        Assert.Contains("0.00 EUR is free", refusals[0]);
        Assert.Contains("has handed its account over", refusals[1]);
        Assert.Contains($"Only the operator, {next}", refusals[2]);
        Assert.Equal(before, await market.Contracts.Exchange.AccountsAsync([0, 1], Cancellation));
        Assert.Equal([0m, 0m], await _wallet.AuditedBillsAsync());
    }

    [Fact]
    public async Task Withdrawn_offer_cannot_be_taken_and_an_interrupted_takeover_is_finished()
    {
        var market = await DeployAsync();
        var (registry, token) = (new Role(market.Contracts.Registry), new Role(market.Contracts.Token));
        await market.SendAsync(OperatorKey, token.HandOver(Owner(1).Address), registry.HandOver(Owner(1).Address));

        await _wallet.JsonAsync("operator hand-over --cancel");
        Assert.Null(await token.SuccessorAsync(Cancellation));
        Assert.Null(await registry.SuccessorAsync(Cancellation));

        await market.SendAsync(OperatorKey, token.HandOver(Owner(1).Address), registry.HandOver(Owner(1).Address));
        await market.SendAsync(Owner(1), registry.TakeOver());
        Assert.Equal($"{Owner(1).Address}", $"{(await _wallet.JsonAsync("operator take-over --as home"))["issuer"]}");
    }

    [Fact]
    public async Task Expelled_member_gets_notice_and_all_its_money_and_its_forward_ends_with_one_signature()
    {
        var market = await DeployAsync(plan => plan with { Schedule = plan.Schedule with { NoticeSlots = 1 } });
        await market.RecordAsync(
            new Agreement(AgreementKind.Forward, 1, 0, new(5), 10, [new(1000)], BusyMarket.Fixed(0.15m)));
        var before = await market.Contracts.Exchange.AccountAsync(1, Cancellation);

        var expelled = await _wallet.JsonAsync("operator expel home");
        Assert.Equal(2, (int)expelled["until_slot"]!);
        Assert.Equal(before with { Until = new(2) }, await market.Contracts.Exchange.AccountAsync(1, Cancellation));
        Assert.Contains("already ends before slot 2", await _wallet.FailureAsync(1, "operator expel home"));

        await market.SettleAsync(0, 0, 0);
        await market.SettleAsync(1, 0, 0);
        var ended = await _wallet.JsonAsync("forward cancel 1 --as home");
        var withdrawn = await _wallet.JsonAsync("withdraw all --as home");

        Assert.Equal(("cancelled", 0m), ((string)ended["status"]!, (decimal)ended["seller_locked"]!));
        Assert.Equal(100m, (decimal)withdrawn["paid"]!);
        Assert.Equal([0m, 0m], await _wallet.AuditedBillsAsync());
    }

    [Fact]
    public async Task Outage_stops_a_trade_on_both_sides_for_as_long_as_the_link_was_cut()
    {
        var market = await DeployAsync();
        var contracts = market.Contracts;
        await market.ClearAsync(0, market.Order(0, 0, Sell(2000, 0.10m)), market.Order(1, 0, Buy(2000, 0.30m)));
        await chain.Chain.AdvanceToAsync(contracts.Schedule.Start(default) + 3000, Cancellation);

        Assert.Contains("still to come", await _wallet.FailureAsync(2, "operator outage hill --from 0:55"));
        await _wallet.JsonAsync("operator outage hill --from 0:15");
        Assert.True((await contracts.Registry.LinkAsync(1, new(1), Cancellation)).Cut);
        await _wallet.JsonAsync("operator outage hill --to 2026-06-01T00:45");
        Assert.False((await contracts.Registry.LinkAsync(1, new(1), Cancellation)).Cut);
        Signed<ReadingMessage>[] readings =
        [
            market.Reading(0, 0, new Reading(new(-1000))),
            market.Reading(1, 0, new Reading(new(1000), OutageSeconds: 1800)),
        ];
        var stopped = (await market.SettleAsync(0, readings)).OfType<TradesStopped>().ToList();

        Assert.Equal([1000, 1000], [stopped[0].Stopped.Sold.WattHours, stopped[1].Stopped.Bought.WattHours]);
        Assert.Contains("too late", await _wallet.FailureAsync(1, "operator outage hill --from 0:10 --to 0:20"));
        Assert.Equal(0.01m, (await _wallet.AuditedBillsAsync()).Sum());
    }

    [Fact]
    public async Task Collateral_and_free_funds_are_those_of_the_contract()
    {
        var market = await DeployAsync();
        var registry = market.Contracts.Registry;
        await market.SendAsync(
            OperatorKey,
            [
                .. registry.PublishRates([(0, new Slot(3), TestMarket.Rate with { Import = new(500_000) })]),
                .. registry.PublishLinks([(1, new Slot(3), Link.Free with { Fee = new(40_000) })]),
            ]);
        await market.ClearAsync(0);
        var terms = new Agreement(AgreementKind.Forward, 1, 0, new(2), 2, [new(1000)], BusyMarket.Fixed(-0.05m));

        using var session = await market.ConnectAsync();
        var shown = await Task.WhenAll(
            Collateral.OfAsync(session, terms, 1, Cancellation), Collateral.OfAsync(session, terms, 0, Cancellation));
        var recorded = await market.RecordAsync(terms);
        var balance = await _wallet.JsonAsync("balance --as home");

        Assert.Equal([Money.FromAmount(0.18m), Money.FromAmount(1.10m)], shown);
        Assert.Equal([recorded.BuyerLocked, recorded.SellerLocked], shown);
        Assert.Equal((99.82m, 98.62m), ((decimal)balance["deposit"]!, (decimal)balance["free"]!));
        Assert.Contains("may take up to 1.20 EUR", (await _wallet.RunAsync("withdraw all --as home")).Output);
    }

    private async Task<TestMarket> DeployAsync(Func<MarketPlan, MarketPlan>? adjust = null)
    {
        Participant[] members = [new("farm"), new("home", Zone: 1) { DefaultReading = new(4000) }];
        var market = await TestMarket.DeployAsync(chain.Chain, members, adjust);
        await market.WriteFolderAsync(_wallet.Folder.Root);
        return market;
    }
}
