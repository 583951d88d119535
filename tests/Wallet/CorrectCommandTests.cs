using System.Text.Json.Nodes;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;

namespace Exchange.Tests.Wallet;

/// <summary>
/// Slots are hours from 1 June 2026 in Berlin. The bakery's meter gave 2 kWh for slot 0. Its slots 1 to 3, and slots 0
/// to 3 of "solar" and "solar 2", are billed on a default of 5 kWh.
/// </summary>
public sealed class CorrectCommandTests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private readonly Scratch _scratch = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Rows_that_name_their_meters_correct_each_member_and_a_second_run_sends_nothing()
    {
        var market = await DeployAsync();
        _scratch.Write("june.csv", """
            meter,time,import_kwh,export_kwh
            1ESY01,2026-06-01 00:00,2,0
            1ESY01,2026-06-01 01:00,1,0
            1ESY01,2026-06-01 03:00,11,0
            solar,2026-06-01 00:00,0,3
            solar,2026-06-01 01:00,0.5,0
            1ESY99,2026-06-01 00:00,7,0
            1ESY99,2026-06-01 01:00,7,0
            """);
        const string Command = "operator correct june.csv --map 1ESY01=bakery";
        var before = await chain.Client.BlockNumberAsync(Cancellation);

        var tried = await WalletAsync($"{Command} --dry-run");
        Assert.Equal(before, await chain.Client.BlockNumberAsync(Cancellation));
        var done = await JsonAsync(Command);
        var after = await chain.Client.BlockNumberAsync(Cancellation);
        var again = await WalletAsync(Command);

        Assert.Contains("Without --dry-run, this corrects 3 slots of 2 members.", tried.Output);
        Assert.StartsWith("warning: Left out as no member's: '1ESY99'.", tried.Error);
        Assert.Equal(["bakery 1 1 -1.2", "solar 0 -3 -1.74", "solar 1 0.5 -1.35"], Corrected(done));
        Assert.Equal(
            ["bakery 2 not-in-file", "bakery 3 over-capacity", "solar 2 not-in-file", "solar 3 not-in-file"],
            Skipped(done)[..4]);
        Assert.Equal("solar 2 0 no-file", Skipped(done)[4]);
        Assert.Matches("solar +2026-06-01 00:00 +2 +already corrected", again.Output);
        Assert.Equal(after, await chain.Client.BlockNumberAsync(Cancellation));
        Assert.Equal(96.10m, (await market.Contracts.Exchange.AccountAsync(0, Cancellation)).Balance.Amount);
    }

    [Fact]
    public async Task Columns_go_to_the_member_with_just_that_name_whatever_the_name_suggests()
    {
        await DeployAsync();
        _scratch.Write("wide.csv", """
            Time;Solar import (Wh);Solar export (Wh);Solar 2 (Wh);Solar 3 (Wh);House 7
            01.06.2026 00:00;100;0;400;900;1
            01.06.2026 01:00;0;200;-300;900;1
            """);

        var result = await WalletAsync("operator correct wide.csv --dates day-first --json");

        Assert.Equal(
            ["solar 0 0.1 -1.47", "solar 1 -0.2 -1.516", "solar 2 0 0.4 -1.38", "solar 2 1 -0.3 -1.524"],
            Corrected(result.Json()));
        Assert.Contains("Left out as no member's: 'Solar 3 (Wh)', 'House 7'.", result.Error);
    }

    [Fact]
    public async Task Longer_interval_goes_to_the_slots_that_the_meter_missed_and_a_later_file_revises_it()
    {
        await DeployAsync();
        _scratch.Write("files/bakery 2026-06.csv", "time,kwh\n2026-06-01 00:00,2.5\n2026-06-01 02:00,3.001\n");
        _scratch.Write("revised.csv", "member,time,kwh\nbakery,2026-06-01 02:00,1.5\nbakery,2026-06-01 03:00,2\n");

        var first = await JsonAsync("operator correct files");
        var revised = await JsonAsync("operator correct revised.csv");

        Assert.Equal(["bakery 1 0.5 -1.35", "bakery 2 1.5 -1.05", "bakery 3 1.501 -1.0497"], Corrected(first));
        Assert.Equal([false, true, true], first["corrected"]!.AsArray().Select(slot => (bool)slot!["shared"]!));
        Assert.Equal(["bakery 3 2 0.1497"], Corrected(revised));
    }

    [Fact]
    public async Task Long_absence_is_corrected_in_as_many_transactions_as_it_takes()
    {
        var market = await DeployAsync(slots: 250);
        var hours = Enumerable.Range(0, 250).Select(hour => $"{new DateTime(2026, 6, 1).AddHours(hour):s},-1.25\n");
        _scratch.Write("solar.csv", "time,net_kwh\n" + string.Concat(hours));

        var report = await JsonAsync("operator correct solar.csv --positive import");

        Assert.Equal(250, Corrected(report).Length);
        Assert.Equal(125m, (await market.Contracts.Exchange.AccountAsync(1, Cancellation)).Balance.Amount);
    }

    [Fact]
    public async Task Slips_change_nothing_and_say_what_to_do()
    {
        var market = await DeployAsync();
        _scratch.Write("usage.csv", "time,kwh\n2026-06-01 00:00,4\n2026-06-01 01:00,1\n");
        _scratch.Write("solar.csv", "time,price EUR/MWh\n2026-06-01 00:00,80\n2026-06-01 01:00,90\n");
        _scratch.Write("odd.csv", "time,kwh\n2026-06-01 00:20,1\n2026-06-01 01:20,1\n2026-06-01 02:20,1\n");
        _scratch.Write("bakery.csv", "time,kwh\n2026-06-01 00:00,2\n2026-06-01 01:00,1\n");
        _scratch.Write("all.csv", """
            member,time,kwh
            bakery,2026-06-01 01:00,1
            bakery,2026-06-01 02:00,1
            farm,2026-06-01 01:00,2
            farm,2026-06-01 02:00,2
            """);
        var block = await chain.Client.BlockNumberAsync(Cancellation);
        (string Line, int ExitCode, string Words)[] slips =
        [
            ("absent.csv", 2, "absent.csv: There is no such file."),
            ("usage.csv", 2, "No member is named by 'usage.csv'. Give --member NAME"),
            ("usage.csv --member bakry", 2, "Choose from bakery"),
            ("usage.csv --map bakery", 2, "Write METER=MEMBER"),
            ("all.csv --member bakery", 2, "The file holds 2 meters"),
            ("bakery.csv solar.csv", 2, "This is a price file"),
            ("bakery.csv --as bakery", 1, "Only the operator"),
            ("usage.csv --member bakery --dry-run", 0, "disagrees with the slots that the meter of bakery measured"),
            ("odd.csv --member bakery", 0, "Nothing was corrected."),
        ];

        foreach (var (line, exitCode, words) in slips)
        {
            var result = await WalletAsync($"operator correct {line}");
            Assert.Contains(words, result.Error + result.Output);
            Assert.Equal(exitCode, result.ExitCode);
        }

        Assert.Equal(block, await chain.Client.BlockNumberAsync(Cancellation));
        var (_, _, until) = await market.Contracts.Bills!.ReadingOfAsync(new Slot(1), 0, Cancellation);
        await chain.Chain.AdvanceToAsync(until, Cancellation);
        Assert.Contains("bakery 1 window-closed", Skipped(await JsonAsync("operator correct bakery.csv")));
    }

    [Fact]
    public async Task Deploy_sets_both_windows_and_refuses_one_shorter_than_a_slot()
    {
        var folder = new ExchangeFolder(_scratch.PathOf(ExchangeFolder.Default));
        await chain.Chain.FundAsync([folder.Keys.UnlockOrCreate("operator").Address], Cancellation);
        var deploy = $"operator deploy --rpc {chain.Client.Url}";

        var tooShort = await WalletAsync($"{deploy} --reading-window 5m");
        await JsonAsync($"{deploy} --reading-window 2h --correction-window 400d");

        Assert.Equal(
            (2, "error: --reading-window: A window lasts from one slot, 15m, to 3650d."),
            (tooShort.ExitCode, tooShort.Error.Trim()));
        using var session = await MarketSession.OpenAsync(folder.ReadDeployment(), Cancellation);
        var window = new RegistryAbi.CorrectionWindowFunction();
        Assert.Equal(7200, session.Contracts.Schedule.ReadingWindow);
        Assert.Equal(400 * 86_400, await session.Contracts.Registry.QueryAsync(window, Cancellation));
    }

    private static string[] Corrected(JsonNode report) => Rows(report["corrected"]!, "name", "slot", "net_kwh", "pays");

    private static string[] Skipped(JsonNode report) => Rows(report["skipped"]!, "name", "slot", "reason");

    private static string[] Rows(JsonNode list, params string[] fields) =>
        [.. list.AsArray().Select(row => string.Join(' ', fields.Select(field => row![field])))];

    private async Task<TestMarket> DeployAsync(int slots = 4)
    {
        string[] names = ["bakery", "solar", "solar 2"];
        var market = await TestMarket.DeployAsync(
            chain.Chain,
            names.Select(name => new Participant(name) { DefaultReading = new(5000), ConnectionLimit = new(10_000) }));
        await market.WriteFolderAsync(_scratch.PathOf(ExchangeFolder.Default));
        await market.SettleAsync(0, 2000);
        await chain.Chain.AdvanceToAsync(market.Contracts.Schedule.ReadingDeadline(new(slots - 1)), Cancellation);
        await market.SendAsync(
            TestMarket.OperatorKey,
            Enumerable.Range(0, slots)
                .SelectMany(slot => market.Contracts.Exchange.SettleByDefault(new(slot), [0, 1, 2])));
        return market;
    }

    private Task<ToolResult> WalletAsync(string line) => Tool.RunAsync(_scratch.Folder, ["wallet", .. line.Split(' ')]);

    private async Task<JsonNode> JsonAsync(string line) => (await WalletAsync(line + " --json")).Json();
}
