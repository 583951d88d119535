using System.Diagnostics;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Tests.Support;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Wallet;

/// <summary>The way from a market of version 1 to one of version 2.</summary>
public sealed class UpgradeTests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private const int Farm = 0;
    private const int Home = 1;

    private readonly TestWallet _wallet = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _wallet.Dispose();

    [Fact]
    public async Task Members_and_money_arrive_and_every_slot_is_billed_once()
    {
        var old = await DeployAsync();
        var dearer = TestMarket.Rate with { Import = new(400_000) };
        await old.SendAsync(OperatorKey, old.Contracts.Registry.PublishRates([(0, new Slot(9), dearer)]));
        var copy = await UpgradeAsync(old);
        var (before, after) = (old.Contracts.Registry, copy.Contracts.Registry);
        Assert.Equal(await before.MembersAsync(Cancellation), await after.MembersAsync(Cancellation));
        Assert.Equal(await before.ZonesAsync(Cancellation), await after.ZonesAsync(Cancellation));
        Assert.Equal(await before.TariffsAsync(Cancellation), await after.TariffsAsync(Cancellation));
        Assert.Equal(await before.LinkAsync(1, default, Cancellation), await after.LinkAsync(1, default, Cancellation));
        Assert.Equal(TestMarket.Rate, await after.RateAsync(0, new(8), Cancellation));
        Assert.Equal(dearer, await after.RateAsync(0, new(9), Cancellation));
        Assert.Contains("still billed in the old market", await _wallet.FailureAsync(1, "deposit 1 --as home"));
        Assert.Contains("still has farm, home", await _wallet.FailureAsync(1, "move"));

        // The home has a folder of its own, and learns the address from the operator.
        using var homes = new TestWallet();
        await old.WriteFolderAsync(homes.Folder.Root);
        var moves = Task.WhenAll(
            _wallet.JsonAsync("move --as farm"), homes.JsonAsync($"move {copy.Contracts.Exchange.Address} --as home"));
        await Eventually.HoldsAsync(async () => moves.IsCompleted
            || ((await AccountsAsync(old)).All(account => account.Until is not null)
                && !(await old.Contracts.Clearing.SeatAsync(Farm, Cancellation)).Active));
        await old.ClearAsync(0, old.Order(Farm, 0, Sell(1000, 0.09m)), old.Order(Home, 0, Buy(1000, 0.30m)));
        await Eventually.HoldsAsync(async () => moves.IsCompleted || (await AccountsAsync(copy)).All(one => one.Open));
        await old.SettleAsync(0, -1000, 1000);

        Assert.Equal([100.19m, 99.8m], (await moves).Select(move => (decimal)move["deposit"]!));
        Assert.All(await AccountsAsync(old), one => Assert.Equal((Money.Zero, 1), (one.Total, one.Until?.Number)));
        Assert.All(await AccountsAsync(copy), account => Assert.Equal(1, account.NextReading.Number));
        Assert.Equal(_wallet.Folder.ReadDeployment().Exchange, homes.Folder.ReadDeployment().Exchange);
        Assert.Equal(500.01m, (decimal)(await _wallet.JsonAsync("move"))["deposit"]!);

        await copy.ClearAsync(1, copy.Order(Farm, 1, Sell(2000, 0.09m)), copy.Order(Home, 1, Buy(2000, 0.30m)));
        await copy.SettleAsync(1, -2000, 2000);
        Assert.Equal([-0.38m, 0.40m], await homes.AuditedBillsAsync());
        Assert.Equal([-0.19m, 0.20m], await homes.AuditedBillsAsync("--exchange", $"{old.Contracts.Exchange.Address}"));

        // A repeat moves nothing again, and fetches the old bond once that is free.
        await chain.Chain.AdvanceToAsync(old.Contracts.Schedule.End(new Slot(100)), Cancellation);
        Assert.Equal(100.57m, (decimal)(await _wallet.JsonAsync("move --as farm"))["deposit"]!);
        Assert.Equal(Money.FromAmount(150), await old.Contracts.Token.BalanceAsync(Owner(Farm).Address, Cancellation));
        var status = await _wallet.JsonAsync("operator upgrade");
        Assert.Equal($"{copy.Contracts.Exchange.Address}", $"{status["exchange"]}");
        Assert.All(status["members"]!.AsArray(), member => Assert.Equal("moved", (string)member!["status"]!));
    }

    [Fact]
    public async Task Move_that_is_killed_with_its_deposit_in_the_queue_pays_in_once()
    {
        var old = await DeployAsync();
        var copy = await UpgradeAsync(old);
        await old.SendAsync(Owner(Home), old.Contracts.Exchange.Leave(Home));
        await old.SettleAsync(0, 0, 0);
        await chain.Chain.AdvanceToAsync(old.Contracts.Schedule.End(new Slot(1)), Cancellation);
        var sent = await NonceAsync(pending: true);

        // It opens the account, requests, claims, approves and deposits. A kill comes before each is mined.
        await chain.ControlAsync("evm_setAutomine", false);
        try
        {
            await KillAfterAsync(1);
            await KillAfterAsync(2);
            await KillAfterAsync(3);
            await KillAfterAsync(5);
            using var last = Process.Start(_wallet.Describe("move --as home"))!;
            Assert.Contains("earlier transactions", await last.StandardError.ReadLineAsync(Cancellation));
            await chain.ControlAsync("evm_mine");
            Assert.Contains("Neither market bills 1 slot", await last.StandardOutput.ReadToEndAsync(Cancellation));
        }
        finally
        {
            await chain.ControlAsync("evm_setAutomine", true);
        }

        Assert.Equal(sent + 5, await NonceAsync(pending: true));
        Assert.Equal(Money.FromAmount(100), (await AccountsAsync(copy))[Home].Balance);

        Task<long> NonceAsync(bool pending) => chain.Client.NonceAsync(Owner(Home).Address, pending, Cancellation);

        async Task KillAfterAsync(int transactions)
        {
            using var move = Process.Start(_wallet.Describe("move --as home"))!;
            while (await NonceAsync(pending: true) is var queued && queued < sent + transactions)
            {
                await chain.ControlAsync("evm_mine");
                await Eventually.HoldsAsync(async () => await NonceAsync(pending: true) > queued);
            }

            move.Kill();
            await move.WaitForExitAsync(Cancellation);
        }
    }

    [Fact]
    public async Task Forwards_debts_and_wrong_markets_are_named_before_anything_moves()
    {
        var old = await DeployAsync();
        var stranger = await TestMarket.DeployAsync(chain.Chain, [new Participant("farm")]);
        await old.RecordAsync(
            new Agreement(AgreementKind.Forward, Home, Farm, default, 1, [new(1000)], BusyMarket.Fixed(0.15m)));
        var wrong = await _wallet.FailureAsync(2, $"move {stranger.Contracts.Exchange.Address} --as home");
        Assert.Contains("from one slot", await _wallet.FailureAsync(2, "operator upgrade --correction-window 1s"));
        await UpgradeAsync(old);

        Assert.Contains("it has another token", wrong);
        Assert.Contains("bound by forward 1 until slot 1", await _wallet.FailureAsync(1, "move --as farm"));
        await old.ClearAsync(0);
        await old.SettleAsync(0, -1000, 401_000);
        Assert.Contains("home owes the old market 20.16 EUR", await _wallet.FailureAsync(1, "move --as home"));
        Assert.All(await AccountsAsync(old), account => Assert.Null(account.Until));

        // No clearer frees the farm's collateral, so the move does.
        await chain.Chain.AdvanceToAsync(old.Contracts.Schedule.Gate(new Slot(2)), Cancellation);
        Assert.Contains("collateral", (string)(await _wallet.JsonAsync("move --no-wait --as farm"))["waiting"]!);
        Assert.Contains("for slot 4", (string)(await _wallet.JsonAsync("move --no-wait --as farm"))["waiting"]!);
    }

    [Fact]
    public async Task Member_waits_for_a_price_that_the_new_market_could_not_announce_in_time()
    {
        var old = await DeployAsync(noticeSlots: 3);
        var dearer = TestMarket.Rate with { Import = new(900_000) };
        await old.SendAsync(OperatorKey, old.Contracts.Registry.PublishRates([(0, new Slot(3), dearer)]));
        await UpgradeAsync(old);

        var waiting = (string)(await _wallet.JsonAsync("move --no-wait --as home"))["waiting"]!;
        var handover = await _wallet.RunAsync("operator hand-over farm");

        Assert.StartsWith("Waiting for slot 2", waiting);
        Assert.Null((await AccountsAsync(old))[Home].Until);
        Assert.Equal(0, handover.ExitCode);
        Assert.Contains("remains the token's issuer", handover.Error);
    }

    private static Task<AccountState[]> AccountsAsync(TestMarket market) =>
        market.Contracts.Exchange.AccountsAsync([Farm, Home], Cancellation);

    private async Task<TestMarket> UpgradeAsync(TestMarket old) =>
        await old.AtAsync(Address.FromHex($"{(await _wallet.JsonAsync("operator upgrade"))["exchange"]}"));

    private async Task<TestMarket> DeployAsync(int noticeSlots = 0)
    {
        Participant[] members =
        [
            new("farm") { ConnectionLimit = new(40_000) },
            new("home", Zone: 1) { DefaultReading = new(4000), Tier = 1, EmergencyLimit = new(1000) },
        ];
        var market = await TestMarket.DeployAsync(
            chain.Chain,
            members,
            plan => plan with
            {
                Schedule = plan.Schedule with { NoticeSlots = noticeSlots, ReadingWindow = 86_400 },
                HouseDeposit = Money.FromAmount(500),
                Founders = [.. plan.Founders.Select(founder => founder with { Tokens = Money.FromAmount(150) })],
            },
            version: 1);
        await market.WriteFolderAsync(_wallet.Folder.Root);
        return market;
    }
}
