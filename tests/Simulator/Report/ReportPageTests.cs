using System.Globalization;
using System.Text.Json.Nodes;
using Exchange.Tests.Simulator.Web;
using Exchange.Tests.Support;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Exchange.Tests.Simulator.Report;

[Collection(typeof(Pages))]
public sealed class ReportPageTests(Browser browser) : IDisposable
{
    /// <summary>Two streets from March into April, across the change of the clocks.</summary>
    private const string Spring = """
        name: Two streets
        timezone: Europe/Berlin
        start: 2026-03-01T00:00
        duration: 45d
        slot: 1h
        tariff: {import: 0.30, export: 0.08}
        zones: [{name: village}, {name: hill, parent: village, limit_kw: 3, fee: 0.01}]
        participants:
          - {name: bakery, devices: [{type: load, kw: [2, 3.217, 1.5]}]}
          - {name: "7", devices: [{type: load, profile: home, annual_kwh: 3000}]}
          - {name: farm, zone: hill, devices: [{type: load, kw: 0.4}, {type: pv, kw: 9}, {type: battery}]}
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_figures_are_those_of_the_summary()
    {
        await using var tab = await OpenAsync("simulate", _scratch.Write("spring.yaml", Spring));
        var summary = Summary();
        var saving = (decimal)summary["community"]!["saving"]!;

        var verdict = string.Create(CultureInfo.InvariantCulture, $"the community saves {saving:N2} EUR");
        await Expect(tab.Page.Locator(".lead")).ToContainTextAsync(verdict);
        await Expect(tab.Card("Assumptions")).ToContainTextAsync("The grid charges 0.3 EUR per kWh and pays 0.08.");
        await Expect(tab.Card("Assumptions")).ToContainTextAsync("taken to be free of network charges");
        string[] keys = ["load_kwh", "generation_kwh", "grid_import_kwh", "grid_export_kwh", "bill", "bill_alone"];
        foreach (var key in keys)
        {
            await AssertShowsAsync(tab, key, (decimal)summary["community"]![key]!);
        }

        var bills = (await tab.SaveCsvAsync("Who gains and who loses")).Skip(1).Select(row => row.Split(',')).ToArray();
        Assert.Equal(3, bills.Length);
        Assert.All(bills, row => Assert.Equal((decimal)summary["participants"]![row[0]]!["bill"]!, Tab.Number(row[3])));
        Assert.Equal((decimal)summary["community"]!["traded_kwh"]!, await ChartTotalAsync(tab, "From neighbours"));
        await tab.AssertFitsPhoneAsync();
    }

    [Fact]
    public async Task Charges_are_itemised_under_their_own_names()
    {
        var street = Charges.Charged.Street.Replace("levy", "<b>levy").Replace("network", "constructor") + "slot: 1h";
        await using var tab = await OpenAsync("simulate", _scratch.Write("street.yaml", street));

        Assert.Equal(
            ["Energy,0.74,0.54,0.2", "constructor,0.4,0.3,0.1", "<b>levy,0.1,0.1,0", "VAT,0.28,0.28,0"],
            (await tab.SaveCsvAsync("What the bill is made of")).Skip(1).Take(4));
        Assert.Contains("shop,1,0.3,0.1,0.28,1.68", await tab.SaveCsvAsync("Charges by participant"));
        await Expect(tab.Card("Assumptions")).ToContainTextAsync("On top come: constructor, <b>levy, VAT.");
        await tab.AssertFitsPhoneAsync();
    }

    [Fact]
    public async Task Shared_energy_is_shown_for_the_community_and_each_member()
    {
        await using var tab = await OpenAsync("simulate", "spain");
        var summary = Summary();

        await AssertShowsAsync(tab, "shared_in_kwh", (decimal)summary["community"]!["shared_kwh"]!);
        await Expect(tab.Card("Assumptions")).ToContainTextAsync("shared afterwards, by fixed shares");
        var roof = (await tab.SaveCsvAsync("Who gains and who loses")).Select(row => row.Split(','))
            .Single(row => row[0] == "roof");
        Assert.Equal((decimal)summary["participants"]!["roof"]!["shared_out_kwh"]!, Tab.Number(roof[^1]));
    }

    [Fact]
    public async Task Heat_is_on_the_bills_and_not_among_the_electricity()
    {
        await using var tab = await OpenAsync("simulate", "microgrid-pool");
        var community = Summary()["community"]!;

        foreach (var key in new[] { "load_kwh", "grid_import_kwh", "bill", "bill_alone" })
        {
            await AssertShowsAsync(tab, key, (decimal)community[key]!);
        }

        Assert.Equal((decimal)community["traded_kwh"]!, await ChartTotalAsync(tab, "From neighbours"));

        await tab.Page.EvaluateAsync("location.hash = 'zone=1'");
        await Expect(tab.Card("Zone heat · Whole run")).ToContainTextAsync("From boilers");
        await AssertShowsAsync(tab, "grid_import_kwh", (decimal)community["heat"]!["boiler_kwh"]!);
    }

    [Fact]
    public async Task Drilling_down_to_one_participant_in_one_slot_gives_the_traces_row()
    {
        await using var tab = await OpenAsync("simulate", _scratch.Write("spring.yaml", Spring), "--trace");
        var trace = File.ReadLines(_scratch.PathOf("out/slots.csv")).Select(row => row.Split(',')).ToArray();
        var (load, bill) = (Array.IndexOf(trace[0], "load_kwh"), Array.IndexOf(trace[0], "bill"));

        await tab.ChooseAsync("Month", "March 2026");
        await tab.ChooseAsync("Day", "Sun 29 Mar 2026");
        await Expect(tab.Card("The community · Sun 29 Mar 2026")).ToBeVisibleAsync();
        Assert.Equal(1 + 23, (await tab.SaveCsvAsync("Energy by source")).Length);

        await tab.ChooseAsync("Zone", "village");
        await tab.Card("Who gains and who loses").GetByRole(AriaRole.Button, new() { Name = "bakery" }).ClickAsync();
        await tab.ChooseAsync("Slot", "14:00");
        await Expect(tab.Card("bakery · Sun 29 Mar 2026, 14:00")).ToBeVisibleAsync();
        var row = trace.Single(row => row[0] == "2026-03-29T12:00:00Z" && row[1] == "bakery");
        await AssertShowsAsync(tab, "load_kwh", Tab.Number(row[load]));
        await AssertShowsAsync(tab, "bill", Tab.Number(row[bill]));

        await tab.Page.GoBackAsync();
        await Expect(tab.Card("bakery · Sun 29 Mar 2026")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_chart_is_read_and_drilled_by_keyboard()
    {
        await using var tab = await OpenAsync("simulate", _scratch.Write("spring.yaml", Spring));
        var chart = tab.Card("Energy by source");

        await chart.GetByRole(AriaRole.Img).PressAsync("End");
        await Expect(chart.Locator(".tip")).ToContainTextAsync("Apr 2026");
        await tab.Page.Keyboard.PressAsync("Enter");

        await Expect(tab.Card("The community · April 2026")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_large_run_keeps_participants_by_day_and_says_so()
    {
        await using var tab = await OpenAsync(
            "simulate", _scratch.Write("spring.yaml", Spring), "--set", "participants.bakery.count=400");
        await Expect(tab.Page.Locator("footer")).ToContainTextAsync(
            "the community by slot; zones by slot; participants by day");

        await tab.ChooseAsync("Participant", "farm");
        await Expect(tab.Card("farm · Whole run")).ToBeVisibleAsync();
        Assert.Equal(
            (decimal)Summary()["participants"]!["farm"]!["sold_kwh"]!, await ChartTotalAsync(tab, "To neighbours"));

        await tab.ChooseAsync("Month", "April 2026");
        await tab.ChooseAsync("Day", "Thu 2 Apr 2026");
        await Expect(tab.Page.GetByText("keeps participants only by day")).ToBeVisibleAsync();
        await AssertShowsAsync(tab, "load_kwh", 0.4m * 24);
    }

    [Fact]
    public async Task Outages_emergencies_and_frequency_appear_where_there_were_any()
    {
        await using var tab = await OpenAsync("simulate", "storm");
        var unserved = (await tab.SaveCsvAsync("Outages")).Skip(1).Sum(row => Tab.Number(row.Split(',')[3]));

        Assert.Equal((decimal)Summary()["community"]!["unserved_kwh"]!, unserved);
        await Expect(tab.Card("Emergencies")).ToContainTextAsync("clinic");
        await Expect(tab.Card("Frequency").Locator("canvas")).ToBeVisibleAsync();
        Assert.NotEmpty(await tab.Page.PdfAsync());
    }

    [Fact]
    public async Task Names_stay_text_in_the_page_and_in_its_csv()
    {
        const string Markup = "</script><img src=x onerror=alert(1)>";
        var scenario = $$"""
            name: "</title>{{Markup}}"
            participants:
              - {name: "{{Markup}}", devices: [{type: load, kw: 1}]}
              - {name: "=1+1", devices: [{type: generator, kw: 1}]}
              - {name: __proto__, devices: [{type: generator, kw: 1}]}
            """;
        await using var tab = await OpenAsync("simulate", _scratch.Write("names.yaml", scenario));

        await Expect(tab.Page.Locator("h1")).ToHaveTextAsync($"</title>{Markup}");
        await Expect(tab.Button(Markup)).ToBeVisibleAsync();
        await Expect(tab.Button("__proto__")).ToBeVisibleAsync();
        await Expect(tab.Page.Locator("img")).ToHaveCountAsync(0);
        Assert.Contains(await tab.SaveCsvAsync("Who gains and who loses"), row =>
            row.StartsWith("'=1+1,", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_sweep_compares_its_variants_with_their_intervals()
    {
        var scenario = _scratch.Write("spring.yaml", Spring);
        string[] sweep = ["sweep", scenario, "--vary", "tariff.import=0.2,0.4", "--runs", "3"];
        var result = (await Tool.RunAsync(_scratch.Folder, [.. sweep, "--json", "--out", "out"])).Json();
        await using var tab = await browser.OpenAsync(new Uri(_scratch.PathOf("out/report.html")));

        await Expect(tab.Page.Locator(".lead strong")).ToContainTextAsync("with tariff.import = 0.4");
        var shown = (await tab.SaveCsvAsync("Saving"))[2].Split(',').Select(Tab.Number);
        var saving = result["variants"]![1]!["outcomes"]!["saving"]!;
        Assert.Equal([0.4m, (decimal)saving["mean"]!, (decimal)saving["low"]!, (decimal)saving["high"]!], shown);
        await tab.AssertFitsPhoneAsync();
    }

    /// <summary>Compares to the digits that the page shows.</summary>
    private static async Task AssertShowsAsync(Tab tab, string figure, decimal expected)
    {
        var shown = Tab.Number(await tab.Page.Locator($"[data-figure={figure}]").InnerTextAsync());
        Assert.InRange(shown - expected, -Tolerance(), Tolerance());

        decimal Tolerance() =>
            Math.Max(0.005m, Math.Abs(expected) * (figure.EndsWith("kwh", StringComparison.Ordinal) ? 0.0005m : 0));
    }

    private static async Task<decimal> ChartTotalAsync(Tab tab, string series)
    {
        var rows = (await tab.SaveCsvAsync("Energy by source")).Select(row => row.Split(',')).ToArray();
        var column = Array.FindIndex(rows[0], title => title.StartsWith(series, StringComparison.Ordinal));
        return rows.Skip(1).Sum(row => Tab.Number(row[column]));
    }

    private JsonNode Summary() => JsonNode.Parse(File.ReadAllText(_scratch.PathOf("out/summary.json")))!;

    private async Task<Tab> OpenAsync(params string[] command)
    {
        (await Tool.RunAsync(_scratch.Folder, [.. command, "--json", "--out", "out"])).Json();

        // The reader's own zone must not matter.
        return await browser.OpenAsync(
            new Uri(_scratch.PathOf("out/report.html")), new() { TimezoneId = "Pacific/Auckland" });
    }
}
