using System.Globalization;
using System.Text.Json.Nodes;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Files;

namespace Exchange.Tests.Wallet;

/// <summary>The wallet's commands as a user runs them, against a market on Anvil.</summary>
public sealed class MarketCommandTests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private readonly Scratch _scratch = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Money_goes_in_and_comes_out_once_the_open_slot_has_settled()
    {
        var market = await DeployAsync(new Participant("bakery"));

        await JsonAsync("deposit 20.5");
        var tooMuch = await WalletAsync("withdraw 121");
        await JsonAsync("withdraw 10");
        var waiting = await JsonAsync("balance");
        await market.SettleAsync(0, 1000);
        var collected = await JsonAsync("withdraw");

        Assert.Equal(
            (1, "error: The deposit does not cover that: 120.50 EUR is free."),
            (tooMuch.ExitCode, tooMuch.Error.Trim()));
        Assert.Equal([29.5m, 110.5m, 10m], Numbers(waiting, "tokens", "deposit", "locked"));
        Assert.Equal([10m, 110.2m], Numbers(collected, "paid", "deposit"));
        var seenByCast = await Foundry.CastAsync(
            "call",
            $"{market.Contracts.Token.Address}",
            "balanceOf(address)(uint256)",
            $"{waiting["address"]}",
            "-r",
            $"{chain.Client.Url}");
        Assert.StartsWith("39500000000 ", seenByCast);
    }

    [Fact]
    public async Task A_member_leaves_with_its_deposit_although_operator_and_meter_have_vanished()
    {
        var market = await DeployAsync(new Participant("bakery") { DefaultReading = new(1000) });

        await JsonAsync("leave");
        await chain.Chain.AdvanceToAsync(market.Contracts.Schedule.End(new Slot(200)), Cancellation);

        Assert.Equal([99.7m, 0m], Numbers(await JsonAsync("withdraw ALL --settle-missing"), "paid", "deposit"));
        Assert.Equal([100m], Numbers(await JsonAsync("clearer reclaim"), "paid"));
    }

    [Fact]
    public async Task Statements_and_views_speak_in_names_dates_and_currency()
    {
        await (await BusyMarket.PlayAsync(chain.Chain)).WriteFolderAsync(_scratch.PathOf(ExchangeFolder.Default));

        var statement = await JsonAsync("statement --as home --from 2026-06-01T01:00 --to 3");
        var trades = (await WalletAsync("trades --as home --csv")).Output;
        var slot = (await WalletAsync("slot 1")).Output;
        var hill = (await JsonAsync("zones"))["zones"]![1]!;
        var clinic = (await JsonAsync("participants"))["participants"]![2]!;

        Assert.Equal(-6.709m, statement["lines"]!.AsArray().Sum(line => (decimal)line!["amount"]!));
        Assert.Equal([99.74m, -6.709m, 93.031m], Numbers(statement, "opening", "change", "closing"));
        Assert.Contains(
            "2026-05-31T22:00:00Z,0,forward,\"Bought from bakery under forward 1\",0.5,0.16,-0.08,", trades);
        Assert.Contains("1 (2026-06-01 01:00), settled", slot);
        Assert.Contains("An order of home was void: the deposit did not cover it.", slot);
        Assert.Equal(("village", 0.01m), ((string?)hill["parent"], (decimal)hill["fee"]!));
        Assert.Equal(("clinic", 1), ((string?)clinic["name"], (int)clinic["tier"]!));
    }

    [Fact]
    public async Task An_emergency_is_declared_only_with_a_tier()
    {
        await DeployAsync(new Participant("home"), new Participant("clinic") { Tier = 1, EmergencyLimit = new(4000) });

        var refused = await WalletAsync("emergency declare --as home");
        var declared = await JsonAsync("emergency declare --for 90m --as clinic");

        Assert.Equal(1, refused.ExitCode);
        Assert.EndsWith("cannot declare an emergency (participant home).", refused.Error.Trim());
        Assert.Equal([0m, 2m], Numbers(declared, "from_slot", "until_slot"));
        Assert.True((bool)(await JsonAsync("emergency list"))["participants"]![0]!["in_emergency"]!);
    }

    [Fact]
    public async Task An_operator_goes_from_an_empty_chain_to_a_bonded_member()
    {
        var keys = new ExchangeFolder(_scratch.PathOf(ExchangeFolder.Default)).Keys;
        await chain.Chain.FundAsync([keys.UnlockOrCreate("operator").Address], Cancellation);
        var newMeter = keys.UnlockOrCreate("spare").Address;
        keys.UnlockOrCreate("bakery");

        await JsonAsync($"operator deploy --rpc {chain.Client.Url} --currency CHF --notice 50m");
        await JsonAsync("operator zone hill --parent main --limit-kw 20");
        await JsonAsync("operator admit bakery --zone hill --connection-kw 40");
        await JsonAsync("operator fund bakery --tokens 150 --coin 1");
        await JsonAsync("deposit 50 --as bakery");
        Assert.Equal(
            "Sent 100.00 CHF to operator.", (await WalletAsync("operator fund operator --tokens 100")).Output.Trim());
        await JsonAsync("operator bond bakery");
        await JsonAsync("operator replace-meter bakery spare");
        var tariff = await JsonAsync("operator tariff standard --import 0.35");
        var usurper = await WalletAsync("operator tariff standard --import 0 --as bakery");

        using var session = await Exchange.Wallet.Markets.MarketSession.OpenAsync(
            new ExchangeFolder(_scratch.PathOf(ExchangeFolder.Default)).ReadDeployment(), Cancellation);
        var member = Assert.Single(session.Members);
        Assert.Equal((1, new Energy(10_000), newMeter), (member.Terms.Zone, member.Terms.DefaultReading, member.Meter));
        Assert.Equal(session.OpenSlot.Number + 4, (int)tariff["from_slot"]!);
        Assert.Equal(
            new Rate(new(350_000), new(80_000)),
            await session.Contracts.Registry.RateAsync(0, session.OpenSlot + 4, Cancellation));
        Assert.Equal("bakery", (string?)(await JsonAsync("market"))["clearers"]![0]);
        Assert.Matches("Slot +15m\\s+Notice +4 slots", (await WalletAsync("market")).Output);
        Assert.Contains("pays more than", (await WalletAsync("operator tariff standard --export 0.40")).Error);
        Assert.StartsWith("error: Only the operator", usurper.Error);
    }

    [Fact]
    public async Task An_operators_slips_change_nothing_and_say_what_to_do()
    {
        await DeployAsync(new Participant("bakery"));
        var block = await chain.Client.BlockNumberAsync(Cancellation);
        (string Line, int ExitCode, string Words)[] slips =
        [
            ("operator admit farm", 2, "Give --owner"),
            ("operator admit farm --owner bakery", 1, "already owns bakery"),
            ("operator fund bakry --tokens 1", 2, "Choose from bakery"),
            ("operator fund bakery --coin 1000000000", 1, "The operator holds only"),
            ("operator tariff TARIFF", 2, "nothing to announce"),
            ("statement --as operator", 1, "Name a member with --as."),
        ];
        var market = await JsonAsync("market");

        foreach (var (line, exitCode, words) in slips)
        {
            var result = await WalletAsync(line.Replace("TARIFF", (string?)market["tariffs"]![0]!["name"]));
            Assert.Equal(exitCode, result.ExitCode);
            Assert.Contains(words, result.Error);
        }

        Assert.Equal(block, await chain.Client.BlockNumberAsync(Cancellation));
    }

    [Fact]
    public async Task A_withdrawal_that_the_node_collects_at_the_same_moment_is_no_failure()
    {
        var market = await DeployAsync(new Participant("bakery"));
        var (owner, exchange) = (TestMarket.Owner(0), market.Contracts.Exchange);
        await market.SendAsync(owner, exchange.RequestWithdrawal(0, Money.FromAmount(10)));
        await market.SettleAsync(0, 0);
        var sent = await PendingAsync();

        await chain.ControlAsync("evm_setAutomine", false);
        var byNode = market.SendAsync(owner, exchange.ClaimWithdrawal(0));
        await Eventually.HoldsAsync(async () => await PendingAsync() > sent);
        var byWallet = WalletAsync("withdraw");
        await Eventually.HoldsAsync(async () => byWallet.IsCompleted || await PendingAsync() > sent + 1);
        await chain.ControlAsync("evm_setAutomine", true);
        await chain.ControlAsync("evm_mine");
        await byNode;

        Assert.Equal((0, ""), ((await byWallet).ExitCode, (await byWallet).Error));
        Assert.Equal(Money.FromAmount(60), await market.Contracts.Token.BalanceAsync(owner.Address, Cancellation));

        Task<long> PendingAsync() => chain.Client.NonceAsync(owner.Address, pending: true, Cancellation);
    }

    [Fact]
    public async Task A_missing_or_damaged_deployment_gets_one_clear_message()
    {
        var missing = await WalletAsync("market");
        _scratch.Write(
            ".exchange/deployment.json", """{"format": 1, "rpc": "http://127.0.0.1:1", "exchange": "0x12"}""");
        var damaged = await WalletAsync("market");
        _scratch.Write(
            ".exchange/deployment.json",
            $$"""{"format": 1, "rpc": "127.0.0.1", "chain_id": 1, "exchange": "{{TestMarket.Owner(0)}}"}""");
        var withoutScheme = await WalletAsync("market");

        Assert.Equal((2, 2, 2), (missing.ExitCode, damaged.ExitCode, withoutScheme.ExitCode));
        Assert.Contains("deployment.json: That is not an HTTP address.", withoutScheme.Error);
        Assert.StartsWith("error: There is no market in .exchange.", missing.Error);
        Assert.Contains("deployment.json: The file is damaged at exchange.", damaged.Error);
    }

    private static decimal[] Numbers(JsonNode document, params string[] fields) =>
        [.. fields.Select(field => decimal.Parse($"{document[field]}", CultureInfo.InvariantCulture))];

    private async Task<TestMarket> DeployAsync(params Participant[] participants)
    {
        var market = await TestMarket.DeployAsync(chain.Chain, participants);
        await market.WriteFolderAsync(_scratch.PathOf(ExchangeFolder.Default));
        return market;
    }

    private Task<ToolResult> WalletAsync(string line) => Tool.RunAsync(_scratch.Folder, ["wallet", .. line.Split(' ')]);

    private async Task<JsonNode> JsonAsync(string line) => (await WalletAsync(line + " --json")).Json();
}
