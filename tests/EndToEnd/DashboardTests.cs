using Exchange.Tests.Simulator.Web;
using Exchange.Tests.Support;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Exchange.Tests.EndToEnd;

[Collection(typeof(Pages))]
public sealed class DashboardTests(Browser browser) : IAsyncDisposable
{
    private const string Hill = "hill <b>&</b>";

    private const string Village = $$"""
        name: Village
        slot: 1h
        duration: 30d
        tariff: {import: 0.30, export: 0.10}
        zones: [{name: village}, {name: "{{Hill}}", parent: village, limit_kw: 5}]
        participants:
          - {name: mill, deposit: 100, devices: [{type: generator, kw: 8}]}
          - {name: bakery, devices: [{type: load, kw: 1}]}
          - {name: clinic, zone: "{{Hill}}", tier: 1, devices: [{type: load, kw: 4}]}
        contracts:
          - {type: forward, buyer: bakery, seller: mill, kw: 0.5, price: 0.15, at: 0h, for: 1d}
        """;

    private readonly Scratch _scratch = new();

    public async ValueTask DisposeAsync()
    {
        await Tool.RunAsync(_scratch.Folder, "devnet", "down");
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_devnet_is_watched_and_disturbed_from_its_dashboard()
    {
        Assert.SkipWhen(SystemChromium.Executable is null, SystemChromium.Missing);
        await using var tab = await browser.OpenAsync(await UpAsync(_scratch.Write("village.yaml", Village)));

        await StepAsync(tab, settled: 1);
        await ShowsTheSlotAsync(tab);
        await FiltersMessagesAsync(tab);
        await ChangesATariffAsync(tab);
        await CutsALinkAsync(tab);
        await tab.AssertFitsPhoneAsync();
        await RecoversFromALostConnectionAsync(tab);
        await PlaysAndPausesAsync(tab);
    }

    private static ILocator HillZone(Tab tab) => tab.Page.Locator($"[data-zone='{Hill}']");

    private static ILocator NodeRow(Tab tab, string name) => tab.Card("Nodes").Locator("tr", new() { HasText = name });

    private static async Task StepAsync(Tab tab, int settled)
    {
        await tab.Button("Step").ClickAsync();
        await Expect(tab.Page.Locator("[data-figure=settled]")).ToHaveTextAsync($"{settled} of 720 slots settled");
    }

    private static async Task ShowsTheSlotAsync(Tab tab)
    {
        await Expect(HillZone(tab)).ToContainTextAsync("↓ 4 kW in");
        await Expect(HillZone(tab)).ToContainTextAsync("limit 5 kW");
        await Expect(tab.Card("Supply and demand")).ToContainTextAsync("4.5 kWh traded in all; price 0.1 EUR/kWh");
        await Expect(tab.Card("Nodes")).ToContainTextAsync("3 of 3 are up");
        await Expect(NodeRow(tab, "mill")).ToContainTextAsync("generator −8 kW");

        // 0.5 kWh forward at 0.15, and 7.5 kWh at 0.10 to peers and the grid.
        await Expect(NodeRow(tab, "mill")).ToContainTextAsync("100.83");
        await Expect(tab.Card("Contracts")).ToContainTextAsync("Forward");
        await Expect(tab.Card("Blocks")).ToContainTextAsync("Clearing.clear slot 0, clearer ");
    }

    private static async Task FiltersMessagesAsync(Tab tab)
    {
        var messages = tab.Card("Messages between nodes");
        await messages.GetByLabel("Filter").FillAsync("order sell");
        await Expect(messages.Locator("tbody tr")).ToHaveCountAsync(1);
        await Expect(messages).ToContainTextAsync("sell 7.5 kWh at 0.1");
    }

    private static async Task ChangesATariffAsync(Tab tab)
    {
        var form = tab.Card("Change a parameter");
        await form.GetByLabel("Key").FillAsync("tariff.export");
        await form.GetByLabel("Value").FillAsync("cheap");
        await tab.Button("Set").ClickAsync();
        await Expect(tab.Page.GetByRole(AriaRole.Status)).ToContainTextAsync("cheap'");

        await form.GetByLabel("Value").FillAsync("0.12");
        await tab.Button("Set").ClickAsync();
        await Expect(tab.Page.GetByRole(AriaRole.Status)).ToContainTextAsync("tariff.export is 0.12");
        await tab.Button("Declare emergency").ClickAsync();
        await Expect(tab.Page.GetByRole(AriaRole.Status)).ToContainTextAsync("clinic is in an emergency");
        await StepAsync(tab, settled: 2);
        await Expect(tab.Page.Locator("[data-zone=village] > .zone")).ToContainTextAsync("0.12 EUR/kWh");
        await Expect(NodeRow(tab, "clinic")).ToContainTextAsync("Emergency");
    }

    private static async Task CutsALinkAsync(Tab tab)
    {
        await tab.Button($"Cut the link above {Hill}").ClickAsync();
        await Expect(tab.Page.GetByRole(AriaRole.Status)).ToContainTextAsync($"The link above {Hill} is cut");
        await StepAsync(tab, settled: 3);

        await Expect(HillZone(tab)).ToContainTextAsync("Link cut");
        await Expect(HillZone(tab)).ToContainTextAsync("4 kW unserved");
        await Expect(tab.Page.Locator(".zone.island")).ToContainTextAsync($"{Hill} Island");
    }

    private static async Task PlaysAndPausesAsync(Tab tab)
    {
        await tab.Button("Play").ClickAsync();
        await Expect(tab.Page.Locator(".progress")).ToContainTextAsync("Running");
        await tab.ChooseAsync("Speed", "2 h a second");

        // The cut lasts four slots.
        await Expect(HillZone(tab)).ToContainTextAsync("↓ 4 kW in");
        await tab.Button("Pause").ClickAsync();
        await Expect(tab.Page.Locator(".progress")).ToContainTextAsync("Paused");
    }

    private async Task RecoversFromALostConnectionAsync(Tab tab)
    {
        tab.ExpectsLostConnection = true;
        Assert.Equal(0, (await Tool.RunAsync(_scratch.Folder, "devnet", "down")).ExitCode);
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The connection is lost.");

        await UpAsync();
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
        await StepAsync(tab, settled: 4);
    }

    private async Task<Uri> UpAsync(params string[] scenario)
    {
        var status = await Tool.RunAsync(
            _scratch.Folder, ["devnet", "up", .. scenario, "--speed", "0", "--detach", "--json"]);
        return new Uri((string)status.Json()["dashboard"]!);
    }
}
