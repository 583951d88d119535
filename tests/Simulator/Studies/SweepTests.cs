using System.Text.Json;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Studies;
using Exchange.Tests.Simulator.Scenarios;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Studies;

public sealed class SweepTests
{
    private static readonly ScenarioSource s_village = ScenarioSource.FromText(Sample.Village, "");

    [Theory]
    [InlineData(1, 12.706)]
    [InlineData(2, 4.303)]
    [InlineData(9, 2.262)]
    [InlineData(30, 2.042)]
    [InlineData(1000, 1.962)]
    public void Critical_values_match_the_table_of_t(int freedom, double expected) =>
        Assert.Equal(expected, Estimate.CriticalValue(freedom), 0.0005);

    [Fact]
    public void An_interval_needs_two_runs()
    {
        Assert.Equal(new Estimate(5, null, null, null, 1), Estimate.Of([5]));
        Assert.Equal(new Estimate(2, -10.706205m, 14.706205m, 1.414213562m, 2), Estimate.Of([1, 3]));
    }

    [Fact]
    public void Commas_inside_a_value_do_not_split_it() => Assert.Equal(
        ["[1, 2]", "{a: [3], b: 4}", "\"x,y\"", "o'clock"],
        Axis.Parse("key=[1, 2],{a: [3], b: 4},\"x,y\", o'clock").Values);

    [Fact]
    public async Task Every_combination_runs_and_threads_change_nothing()
    {
        var source = s_village.With("participants.*.generate={size: [0.5, 1.5], noise: 0.3}");
        Axis[] axes = [Axis.Parse("tariff.export=0,0.2"), Axis.Parse("participants.home.count=1,2,3")];
        var one = await new Sweep(source, axes, runs: 5).RunAsync(1, TestContext.Current.CancellationToken);
        var many = await new Sweep(source, axes, runs: 5).RunAsync(7, TestContext.Current.CancellationToken);
        Assert.Equal(JsonSerializer.Serialize(one), JsonSerializer.Serialize(many));
        Assert.Equal(
            ["0 1", "0 2", "0 3", "0.2 1", "0.2 2", "0.2 3"],
            one.Variants.Select(variant => string.Join(' ', variant.Settings.Values)));

        // The same seeds give the same trades, each of which saves 0.30 in one variant and 0.10 in the other.
        var (dear, cheap) = (one.Variants[0].Outcomes["saving"]!, one.Variants[3].Outcomes["saving"]!);
        Assert.Equal(dear.Mean, 3 * cheap.Mean);
        Assert.True(dear.Low < dear.Mean && dear.Mean < dear.High);
    }

    [Fact]
    public void A_wrong_value_is_refused_before_anything_runs()
    {
        var error = Assert.Throws<BadInputException>(
            () => new Sweep(s_village, [Axis.Parse("market.ties=equal,fair")], 1));
        Assert.Equal("--vary market.ties=fair", error.File);
        Assert.Throws<BadInputException>(() => new Sweep(s_village, [], Sweep.MostRuns + 1));
    }

    [Fact]
    public async Task The_command_writes_means_runs_and_a_report()
    {
        using var scratch = new Scratch();
        scratch.Write("village.yaml", Sample.Village);
        const string Line = "sweep village.yaml --vary tariff.export=-0.1,0.1 --runs 3 --out out --json";
        var result = await Tool.RunAsync(scratch.Folder, Line.Split(' '));
        Assert.Equal(2.7m, (decimal)result.Json()["variants"]![0]!["outcomes"]!["saving"]!["mean"]!);
        Assert.StartsWith("-0.1,3,2.7,2.7,2.7,", File.ReadAllLines(scratch.PathOf("out/sweep.csv"))[1]);
        Assert.Equal(7, File.ReadAllLines(scratch.PathOf("out/runs.csv")).Length);
        Assert.True(File.Exists(scratch.PathOf("out/report.html")));
    }
}
