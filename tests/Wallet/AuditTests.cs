using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Auditing;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Wallet;

public sealed class AuditTests(TestChain chain) : IClassFixture<TestChain>
{
    private static readonly Participant[] s_pair = [new("bakery"), new("home")];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_honest_market_with_every_kind_of_payment_passes()
    {
        var report = await AuditAsync(await BusyMarket.PlayAsync(chain.Chain));

        Assert.Empty(report.Findings);
        Assert.Empty(report.Notes);
        Assert.Equal(4, report.Slots);

        // Slot 0: 0.08 under the forward and 0.10 at the spot price. Slot 1: 0.04 for the half of the forward that
        // came before the outage, 0.015 from the supplier and 0.114 in the island. Slot 2: the default of 4 kWh at
        // 0.40. Slots 2 and 3: 0.02 of standing charge each.
        Assert.Equal(1.989m, report.Bills["home"].Amount);
    }

    [Fact]
    public async Task A_contract_that_charges_too_much_is_caught()
    {
        var rate = TestMarket.Rate with { StandingPerDay = Money.FromAmount(0.24m) };
        var market = await DeployAsync(
            chain.Chain, s_pair, plan => plan with { Tariffs = [(plan.Tariffs[0].Tariff, rate)] });

        // PUSH3 86,400 becomes PUSH3 43,200, so the contract's day is half as long and standing charges double.
        var exchange = market.Contracts.Exchange.Address;
        var code = Hex.Encode(await chain.Client.CodeAsync(exchange, null, Cancellation));
        await chain.ControlAsync("anvil_setCode", exchange, code.Replace("62015180", "6200a8c0"));
        await market.SettleAsync(0, 0, 1000);
        using var scratch = new Scratch();

        var result = await Tool.RunAsync(
            scratch.Folder, "audit", "--rpc", $"{chain.Client.Url}", "--exchange", $"{exchange}");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("In slot 0, the reading cost home 0.32 EUR; the rules give 0.31 EUR.", result.Output);
        Assert.Contains("The deposit of home is 99.68 EUR; by the rules it is 99.69 EUR.", result.Output);
    }

    [Fact]
    public async Task A_contract_that_runs_another_auction_than_the_rules_name_is_caught()
    {
        var market = await DeployAsync(chain.Chain, s_pair);
        var other = await AuctionContract.DeployAsync(await chain.SenderAsync(), Mechanism.PayAsAsk, Cancellation);
        var auction = await market.Contracts.Clearing.QueryAsync(new ClearingAbi.AuctionFunction(), Cancellation);
        await chain.ControlAsync(
            "anvil_setCode", auction, Hex.Encode(await chain.Client.CodeAsync(other, null, Cancellation)));
        await market.ClearAsync(0, market.Order(0, 0, Sell(1000, 0.10m)), market.Order(1, 0, Buy(1000, 0.30m)));

        var report = await AuditAsync(market);

        Assert.Contains(
            "In slot 0, bakery sold 1 kWh for 0.10 EUR; by the rules bakery sold 1 kWh for 0.20 EUR.", report.Findings);
    }

    [Fact]
    public async Task Tokens_that_leave_the_exchange_without_a_trace_are_missed()
    {
        var market = await DeployAsync(chain.Chain, s_pair, plan => plan with { HouseDeposit = Money.Zero });
        var (exchange, token) = (market.Contracts.Exchange.Address, market.Contracts.Token);
        var leak = token.Transfer(OperatorKey.Address, Money.FromAmount(1));
        await chain.Chain.FundAsync([exchange], Cancellation);
        await chain.ControlAsync("anvil_impersonateAccount", exchange);
        await chain.ControlAsync(
            "eth_sendTransaction", new { from = exchange, to = token.Address, data = Hex.Encode(leak.Data) });
        await Eventually.HoldsAsync(async () => (await token.BalanceAsync(exchange, Cancellation)).Amount < 200);

        var report = await AuditAsync(market);

        Assert.Equal(["The exchange's stock of tokens is 199.00 EUR; by the rules it is 200.00 EUR."], report.Findings);
    }

    [Fact]
    public async Task A_forged_reading_beside_the_true_one_changes_nothing()
    {
        var market = await DeployAsync(chain.Chain, s_pair);
        var forged = Owner(1).Sign(market.Contracts.Domain, new ReadingMessage(1, default, new Reading(new(-9000))));

        var events = await market.SettleAsync(0, [forged, market.Reading(1, 0, new Reading(new(1000)))]);
        var report = await AuditAsync(market);

        Assert.Equal(SkipReason.BadSignature, events.OfType<ReadingSkipped>().Single().Reason);
        Assert.Empty(report.Findings);
        Assert.Equal(0.30m, report.Bills["home"].Amount);
    }

    [Fact]
    public async Task Deliveries_that_nobody_finished_lapse_without_a_finding()
    {
        var market = await DeployAsync(chain.Chain, s_pair);
        var forward = new Agreement(AgreementKind.Forward, 1, 0, default, 1, [new(1000)], BusyMarket.Fixed(0.15m));
        await market.RecordAsync(forward);
        await market.RecordAsync(forward with { Nonce = 1 });
        await chain.Chain.AdvanceToAsync(market.Contracts.Schedule.Gate(default), Cancellation);
        Assert.Single(await market.SendAsync(Owner(1), market.Contracts.Forwards.Deliver(default, most: 3)));
        await market.SettleAsync(0, -2000, 2000);

        var report = await AuditAsync(market);

        Assert.Empty(report.Findings);
        Assert.Equal(0.45m, report.Bills["home"].Amount);
    }

    [Fact]
    public async Task Orders_are_found_inside_the_data_of_another_call_and_hostile_lengths_are_ignored()
    {
        var market = await DeployAsync(chain.Chain, s_pair);
        var clearing = market.Contracts.Clearing;
        var order = market.Order(1, 0, Buy(1000, 0.30m));
        var data = clearing.Clear(default, 0, [order], new Book(), [])[0].Data;
        byte[] hostile = [.. data[..4], .. Enumerable.Repeat(byte.MaxValue, 400)];

        Assert.Equal([order], Assert.Single(clearing.OrdersIn([1, 2, 3, .. data, .. hostile], default)));
        Assert.Equal("clear", clearing.Artifact.DecodeCall(data)?.Name);
        Assert.Null(clearing.Artifact.DecodeCall(hostile));
    }

    private static async Task<AuditReport> AuditAsync(TestMarket market)
    {
        using var session = await market.ConnectAsync();
        return await Auditor.AuditAsync(session, Cancellation);
    }
}
