using Exchange.Simulator.Examples;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Scenarios;

public sealed class CommandTests
{
    public static TheoryData<string> Examples => [.. Example.All.Select(example => example.Name)];

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task Every_example_simulates_and_trades(string name)
    {
        var scenario = ScenarioSource.Find(name).Load();
        var simulation = new Simulation(scenario, new LocalMarket(scenario.Market));
        await simulation.RunAsync(TestContext.Current.CancellationToken);
        Assert.Empty(scenario.Warnings);
        Assert.True(simulation.Summarise().Community.TradedKwh > 0);
        Assert.NotEmpty(Example.Get(name).Description);
    }

    [Fact]
    public async Task Init_writes_the_default_example_and_never_overwrites()
    {
        using var scratch = new Scratch();
        Assert.Equal(0, (await Tool.RunAsync(scratch.Folder, "init")).ExitCode);
        Assert.Equal(Example.Default.Text, File.ReadAllText(scratch.PathOf("scenario.yaml")));

        scratch.Write("scenario.yaml", "mine");
        Assert.Equal(1, (await Tool.RunAsync(scratch.Folder, "init")).ExitCode);
        Assert.Equal("mine", File.ReadAllText(scratch.PathOf("scenario.yaml")));
    }

    [Fact]
    public async Task Simulate_prints_what_it_writes()
    {
        using var scratch = new Scratch();
        scratch.Write("meters/roof.csv", Sample.Meter("2025-06-01", rows: 4, load: 0, generation: 3));
        scratch.Write("meters/shop.csv", Sample.Meter("2025-06-01", rows: 4, load: 2));
        const string Line = "simulate meters --set tariff.import=0.30 --set tariff.export=0.08 --out out --json";
        var result = await Tool.RunAsync(scratch.Folder, Line.Split(' '));
        Assert.Equal(8 * 0.22m, (decimal)result.Json()["community"]!["saving"]!);
        Assert.Equal(result.Output.ReplaceLineEndings("\n"), File.ReadAllText(scratch.PathOf("out/summary.json")));
        Assert.True(File.Exists(scratch.PathOf("out/report.html")));
    }

    [Fact]
    public async Task Bad_input_ends_with_code_2_and_writes_nothing()
    {
        using var scratch = new Scratch();
        scratch.Write("typo.yaml", Sample.Village.Replace("count", "cuont"));
        var result = await Tool.RunAsync(scratch.Folder, "simulate", "typo.yaml", "--out", "out");
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.StartsWith("error: typo.yaml, line 7: ", result.Error);
        Assert.False(Directory.Exists(scratch.PathOf("out")));
    }
}
