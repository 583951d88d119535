using System.Text.Json.Nodes;
using Exchange.Node.Control;
using Exchange.Node.Meters;
using Exchange.Rules;
using Exchange.Tests.Node;
using Exchange.Tests.Node.Meters;
using Exchange.Tests.Support;
using Exchange.Wallet.Files;

namespace Exchange.Tests.EndToEnd;

/// <summary>
/// From a meter on Mosquitto through its node and a clearer to the wallet. The home draws 300 W at 0.30, slots are
/// hours, and its default reading is 30 kWh.
/// </summary>
public sealed class LateTruthTests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly HandClock _clock = new();
    private MqttSite _site = null!;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Four_minutes_offline_are_billed_as_an_estimate_and_corrected_from_the_grid_operators_file()
    {
        await using var broker = await Mosquitto.StartAsync();
        await using var street = await StartAsync(broker, "power: {topic: meter, unit: W}");
        await FourMinutesOfflineAsync(broker, street);

        var estimated = await ReadingAsync(0);
        Assert.Equal(("estimate", 1.29m), ((string?)estimated["source"], (decimal)estimated["net_kwh"]!));
        Assert.Contains("estimated; can be corrected until 2026-08-30", (await WalletAsync("slot 0")).Output);
        Assert.Contains("default or an estimate: 1 slot.", (await WalletAsync("statement --as home-2")).Output);

        _scratch.Write("home-2.csv", "time,import_kwh\n2026-06-01 00:00,0.3\n2026-06-01 01:00,0.3\n");
        var correction = await WalletAsync("operator correct home-2.csv");

        Assert.Contains("Corrected 1 slot of 1 member. The bills fall by 0.297 EUR in all.", correction.Output);
        Assert.Equal(99.91m, await street.BalanceAsync(2));
        var corrected = await ReadingAsync(0);
        Assert.Equal(("operator", 0.09m), ((string?)corrected["source"], (decimal)corrected["pays"]!));
        Assert.Equal(
            [",1.29,,-0.387,99.613,estimate", ",-0.99,,0.297,99.91,operator"],
            (await WalletAsync("statement --as home-2 --csv")).Output.Trim().Split('\n')[^2..]
                .Select(line => line.Split('"')[^1].Trim()));
        Assert.True((bool)(await Tool.RunAsync(_scratch.Folder, "audit", "--json")).Json()["ok"]!);
    }

    [Fact]
    public async Task Market_of_version_1_gets_the_estimate_as_a_plain_reading()
    {
        await using var broker = await Mosquitto.StartAsync();
        await using var street = await StartAsync(broker, "power: {topic: meter, unit: W}", version: 1);
        await FourMinutesOfflineAsync(broker, street);

        _scratch.Write("home-2.csv", "time,import_kwh\n2026-06-01 00:00,0.3\n2026-06-01 01:00,0.3\n");
        var correction = await WalletAsync("operator correct home-2.csv");

        Assert.Equal(99.613m, await street.BalanceAsync(2));
        Assert.Equal(2, correction.ExitCode);
        Assert.Contains("version 1", correction.Error);
    }

    [Fact]
    public async Task Counter_that_comes_back_after_the_deadline_replaces_the_default()
    {
        await using var broker = await Mosquitto.StartAsync();
        await using var street = await StartAsync(broker, "import: {topic: meter, unit: Wh}");
        await SendAsync(broker, second: 0, 5000);
        await street.AdvanceToAsync(street.Times.ReadingDeadline(default));
        await street.StepAsync(SlotStep.SettleAlone, 0, 0, 2);
        Assert.Equal(91m, await street.BalanceAsync(2));
        Assert.True((bool)(await ReadingAsync(0))["by_default"]!);

        await SendAsync(broker, second: 7200, 5600);
        await street.StepAsync(SlotStep.Correct, 0, 0, 2);
        await street.StepAsync(SlotStep.Settle, 0);

        // The counter gives the sum of both hours, and so each is an estimate.
        var reading = await ReadingAsync(0);
        Assert.Equal(("estimate", true), ((string?)reading["source"], (bool)reading["corrected"]!));
        Assert.Equal(99.91m, await street.BalanceAsync(2));
    }

    private async Task FourMinutesOfflineAsync(Mosquitto broker, Street street)
    {
        foreach (var minute in Enumerable.Range(0, 31).Select(step => 2 * step).Where(minute => minute != 22))
        {
            await SendAsync(broker, 60 * minute, 300);
        }

        await street.AdvanceToAsync(street.Times.End(default));
        Assert.True(await street.StepAsync(SlotStep.Report, 0));
        await street.StepAsync(SlotStep.Settle, 0);
    }

    private async Task<Street> StartAsync(Mosquitto broker, string topics, int version = 2)
    {
        var (log, unmetered) = (new ListLog(), new Energy(30_000));
        var street = await Street.DeployAsync(chain, version: version, defaultReading: unmetered);
        await street.Market.WriteFolderAsync(_scratch.PathOf(ExchangeFolder.Default));
        var settings = MeterConfig.Load(_scratch.Write("site.yaml", $"broker: {broker.Url}\n{topics}"));
        _site = new MqttSite(settings, new(0, 3_600_000), unmetered, _scratch.PathOf("meter.json"), _clock, log);
        street.Adjust = (participant, options) => participant == 2
            ? options with { Site = _ => new MeteredSite(_site, 2, TestMarket.Meter(2), street.Contracts) }
            : options;
        await street.StartAsync();
        await log.ShowsAsync("Connected");
        return street;
    }

    private async Task SendAsync(Mosquitto broker, int second, int value)
    {
        var expected = _site.Samples + 1;
        _clock.Seconds = second;
        await broker.PublishAsync("meter", $"{value}");
        await Eventually.HoldsAsync(() => _site.Samples == expected);
    }

    private async Task<JsonNode> ReadingAsync(int slot) => (await WalletAsync($"slot {slot} --json"))
        .Json()["readings"]!.AsArray().Single(reading => (string?)reading!["name"] == "home-2")!;

    private Task<ToolResult> WalletAsync(string line) => Tool.RunAsync(_scratch.Folder, ["wallet", .. line.Split(' ')]);
}
