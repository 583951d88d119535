using System.Diagnostics;
using System.Text.RegularExpressions;
using Exchange.Simulator.Designer;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Web;
using Exchange.Tests.Simulator.Web;
using Exchange.Tests.Support;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Exchange.Tests.Simulator.Designer;

[Collection(typeof(Pages))]
public sealed class DesignerPageTests(Browser browser) : IAsyncDisposable
{
    private const string Village = """
        # Agreed at the meeting.
        name: Village
        seed: 7 # lucky
        templates:
          kit: &kit [{type: load, kw: 1.10}, {type: battery, kwh: 10, policy: neutral}]
        participants:
          - {name: mill, devices: *kit}
          - {name: forge, devices: *kit}

        """;

    private readonly Scratch _scratch = new();
    private DesignerServer? _designer;
    private LoopbackServer? _server;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private string File => _scratch.PathOf("village.yaml");

    private string Saved => System.IO.File.ReadAllText(File);

    public async ValueTask DisposeAsync()
    {
        await (_server?.DisposeAsync() ?? ValueTask.CompletedTask);
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_scenario_is_designed_simulated_saved_and_reloaded()
    {
        using var command = Process.Start(Tool.Describe(_scratch.Folder, "design", "village.yaml"))!;
        try
        {
            var address = (await command.StandardOutput.ReadLineAsync(Cancellation))!.Split(' ')[1];
            await using var tab = await browser.OpenAsync(new Uri(address));
            await tab.Button("Simulate").ClickAsync();
            await Expect(Saving(tab).Nth(1)).ToHaveTextAsync("0.00");

            await OpenTabAsync(tab, "General");
            await Field(tab, "start").FillAsync("2026-06-01T00:00");
            await Field(tab, "timezone").FillAsync("Europe/Rome");
            await OpenTabAsync(tab, "Zones");
            await tab.Button("Add zone").ClickAsync();
            await Field(tab, "zones.0.name").FillAsync("village");
            await tab.Button("Add zone").ClickAsync();
            await Field(tab, "zones.1.name").FillAsync("hill");
            await OpenTabAsync(tab, "Participants");
            await tab.ChooseAsync("Template", "Home with PV");
            await tab.Page.GetByLabel("How many").FillAsync("3");
            await tab.Button("Add from template").ClickAsync();
            await Field(tab, "participants.1.zone").FillAsync("hill");
            await tab.Select("Type of new device").Last.SelectOptionAsync("battery");
            await tab.Button("Add device").Last.ClickAsync();
            await Expect(tab.Page.GetByRole(AriaRole.Status)).ToContainTextAsync("No errors: 4 participants");
            await tab.Button("Simulate").ClickAsync();
            await Expect(Saving(tab).Nth(2)).ToHaveTextAsync("0.00");
            var shown = Tab.Number(await Saving(tab).Nth(1).InnerTextAsync());
            await SaveAsync(tab);

            var summary = (await Tool.RunAsync(_scratch.Folder, "simulate", "village.yaml", "--json")).Json();
            Assert.True(shown > 0);
            Assert.Equal(Math.Round((decimal)summary["community"]!["saving"]!, 2), shown);
            await tab.Page.ReloadAsync();
            await Expect(tab.Page.Locator("summary").Last).ToHaveTextAsync(
                "solar-home count 3 · load, pv, battery · zone hill");
            await tab.AssertFitsPhoneAsync();
        }
        finally
        {
            command.Kill();
            await command.WaitForExitAsync(Cancellation);
        }
    }

    [Fact]
    public async Task An_edit_keeps_comments_and_leaves_others_who_share_an_anchor_alone()
    {
        await using var tab = await OpenAsync(Village);
        await UnfoldAsync(tab, "forge", "load");
        await Field(tab, "participants.1.devices.0.kw").FillAsync("2");
        await OpenTabAsync(tab, "General");
        await Field(tab, "seed").ClearAsync();
        await Field(tab, "seed").PressAsync("7");
        await SaveAsync(tab);

        Assert.StartsWith(Village[..Village.IndexOf("  - {name: forge", StringComparison.Ordinal)], Saved);
        var loads = (await Tool.RunAsync(_scratch.Folder, "simulate", File, "--json")).Json()["participants"]!;
        Assert.Equal((26.4m, 48m), ((decimal)loads["mill"]!["load_kwh"]!, (decimal)loads["forge"]!["load_kwh"]!));
    }

    [Fact]
    public async Task Removing_an_anchor_leaves_its_users_their_values()
    {
        await using var tab = await OpenAsync("""
            participants:
              - &first {name: mill, devices: [{type: load, kw: 1}]}
              - {<<: *first, name: forge}
            """);
        await tab.Button("Remove mill").ClickAsync();
        await SaveAsync(tab);

        var summary = (await Tool.RunAsync(_scratch.Folder, "simulate", File, "--json")).Json();
        Assert.Equal(24m, (decimal)summary["participants"]!["forge"]!["load_kwh"]!);
    }

    [Fact]
    public async Task An_error_stands_beside_its_field_and_an_unknown_key_is_shown()
    {
        await using var tab = await OpenAsync(
            Village.Replace("name: forge,", "name: forge, colour: red,", StringComparison.Ordinal));
        await Expect(Field(tab, "participants.1.colour")).ToHaveValueAsync("red");
        await tab.Button("Remove").ClickAsync();

        await UnfoldAsync(tab, "battery");
        var capacity = Field(tab, "participants.1.devices.1.kwh");
        await capacity.FillAsync("9,8");
        await Expect(capacity).ToHaveAttributeAsync("aria-invalid", "true");
        await Expect(capacity).ToHaveAccessibleDescriptionAsync(new Regex("decimals with a point"));

        await tab.Button("Undo").ClickAsync();
        await Expect(capacity).ToHaveValueAsync("10");
        await Expect(tab.Page.GetByRole(AriaRole.Status)).ToContainTextAsync("No errors");
    }

    [Fact]
    public async Task A_day_is_drawn_and_a_built_in_policy_becomes_a_table_to_edit()
    {
        await using var tab = await OpenAsync(Village);
        await UnfoldAsync(tab, "mill", "load");
        await tab.ChooseAsync("Form of kW", "Draw a day");
        await tab.Page.GetByRole(AriaRole.Slider, new() { Name = "18:00" }).ClickAsync(
            new() { Position = new() { X = 4, Y = 0 } });
        await tab.Page.GetByRole(AriaRole.Slider, new() { Name = "03:00" }).PressAsync("PageDown");
        await UnfoldAsync(tab, "battery");
        await tab.ChooseAsync("Form of Policy", "Own table");
        await tab.Page.GetByLabel("Offer, row 1").FillAsync("0.25");
        await SaveAsync(tab);

        Assert.Contains("\"18:00\": 2\n", Saved);
        Assert.Contains("\"03:00\": 0.72\n", Saved);
        Assert.Contains("- {soc: 0, request: 1.5, offer: 0.25}\n", Saved);
        Assert.Equal(2, ScenarioSource.Find(File).Load().Participants.Count);
    }

    [Fact]
    public async Task A_dropped_meter_file_becomes_a_participant()
    {
        await using var tab = await OpenAsync(Village);
        var dropped = await tab.Page.EvaluateHandleAsync("""
            () => {
              const transfer = new DataTransfer();
              transfer.items.add(new File(["time,kwh\n2026-06-01T00:00Z,1\n2026-06-01T01:00Z,2\n"], "Old school.csv"));
              return transfer;
            }
            """);
        await tab.Page.GetByText("Drop meter files here").DispatchEventAsync("drop", new { dataTransfer = dropped });

        await Expect(tab.Page.GetByRole(AriaRole.Status)).ToContainTextAsync("No errors: 3 participants, 2 slots");
        await SaveAsync(tab);
        Assert.Contains("{name: Old school, meter: data/Old_school.csv}", Saved);
    }

    [Fact]
    public async Task A_lost_connection_shows_and_the_edits_outlive_it()
    {
        await using var tab = await OpenAsync(Village);
        tab.ExpectsLostConnection = true;
        var port = _server!.Address.Port;
        await _server.DisposeAsync();
        await tab.Button("Remove forge").ClickAsync();
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The connection is lost.");

        _server = await LoopbackServer.StartAsync(port, _designer!.Map, Cancellation);
        await Expect(tab.Page.GetByRole(AriaRole.Status)).ToContainTextAsync("No errors: 1 participant,");
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
        await SaveAsync(tab);
        Assert.DoesNotContain("forge", Saved);
    }

    private static ILocator Field(Tab tab, string path) => tab.Page.Locator($"[data-path='{path}']");

    private static ILocator Saving(Tab tab) => tab.Card("Result").Locator("tbody tr").First.Locator("td");

    private static Task OpenTabAsync(Tab tab, string name) => tab.Page.Locator("nav").GetByText(name).ClickAsync();

    private static async Task UnfoldAsync(Tab tab, params string[] names)
    {
        foreach (var name in names)
        {
            await tab.Page.Locator($"summary > strong:text-is('{name}')").ClickAsync();
        }
    }

    private static async Task SaveAsync(Tab tab)
    {
        await tab.Button("Save").ClickAsync();
        await Expect(tab.Page.Locator("[data-state=file]")).ToHaveTextAsync("Saved");
    }

    private async Task<Tab> OpenAsync(string yaml)
    {
        _designer = new DesignerServer(EditedScenarioFile.For(_scratch.Write("village.yaml", yaml)));
        _server = await LoopbackServer.StartAsync(0, _designer.Map, Cancellation);
        return await browser.OpenAsync(_server.Address);
    }
}
