using System.Diagnostics;
using Exchange.Tests.Simulator.Web;
using Microsoft.Playwright;

namespace Exchange.Benchmarks;

internal sealed class ReportBenchmark : Benchmark
{
    private const int Openings = 3;

    /// <summary>Ten zones and an outage each week, so that every kind of figure is there to keep.</summary>
    private static readonly string s_town = $$"""
        timezone: Europe/Berlin
        slot: 15m
        duration: 365d
        tariff: {import: 0.30, export: 0.08}
        events: [{type: outage, zone: z1, at: 18h, for: 2h, every: 7d}]
        zones: [{name: z0}{{Each(1, zone => $", {{name: z{zone}, parent: z0, limit_kw: 60, fee: 0.01}}")}}]
        participants:
        {{Each(0, zone => $$"""
          - {name: flat{{zone}}, zone: z{{zone}}, count: 50, devices: [{type: load, profile: home, annual_kwh: 3000}]}
          - name: house{{zone}}
            zone: z{{zone}}
            count: 50
            devices: [{type: load, profile: home, annual_kwh: 4500}, {type: pv, kw: 6}, {type: battery}]

        """)}}
        """;

    public override string Description => "report.html for 1,000 homes in 10 zones and a year of quarter-hours";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("exchange-benchmark-");
        try
        {
            var scenario = Path.Combine(folder.FullName, "town.yaml");
            var report = Path.Combine(folder.FullName, "report.html");
            await File.WriteAllTextAsync(scenario, s_town, cancellation);
            var bare = await ToolRun.MeasureAsync(["simulate", scenario, "--json"], cancellation);
            var full = await ToolRun.MeasureAsync(
                ["simulate", scenario, "--json", "--out", folder.FullName], cancellation);
            ReportBeside("simulate --out", full.Seconds, "s", "without --out", bare.Seconds);
            ReportBeside("peak memory", full.PeakMebibytes, "MiB", "without --out", bare.PeakMebibytes);
            ReportAtMost("size", new FileInfo(report).Length / (1024.0 * 1024), "MiB", 10);
            await DrawAsync(new Uri(report));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Each(int firstZone, Func<int, string> text) =>
        string.Concat(Enumerable.Range(firstZone, 10 - firstZone).Select(text));

    /// <summary>Until an element is there and the frame after it has been painted.</summary>
    private static async Task<double> SecondsUntilAsync(ILocator drawn, Func<Task> act)
    {
        var watch = Stopwatch.StartNew();
        await act();
        await drawn.WaitForAsync();
        await drawn.Page.EvaluateAsync("new Promise(done => requestAnimationFrame(() => setTimeout(done)))");
        return watch.Elapsed.TotalSeconds;
    }

    private async Task DrawAsync(Uri report)
    {
        if (SystemChromium.Executable is null)
        {
            Console.WriteLine($"  The drawing is not timed. {SystemChromium.Missing}");
            return;
        }

        using var playwright = await Playwright.CreateAsync();
        await using var browser = await SystemChromium.LaunchAsync(playwright);
        List<double> openings = [], drillings = [];
        for (var round = 0; round < Openings; round++)
        {
            var page = await browser.NewPageAsync();
            openings.Add(
                await SecondsUntilAsync(page.Locator("canvas").Last, () => page.GotoAsync(report.AbsoluteUri)));
            drillings.Add(await SecondsUntilAsync(
                page.Locator("h3", new() { HasText = "June 2026" }),
                () => page.Locator("select[aria-label=Month]").SelectOptionAsync(
                    new SelectOptionValue { Label = "June 2026" })));
            await page.CloseAsync();
        }

        ReportAtMost($"opening until drawn, median of {Openings}", openings.Order().ElementAt(Openings / 2), "s", 2);
        Report("the first drill, to a month", drillings.Order().ElementAt(Openings / 2), "s");
    }
}
