using System.Text;
using Exchange.Rules;
using Exchange.Simulator.Examples;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Scenarios;

public sealed class YamlTests
{
    [Theory]
    [InlineData("count: 3", "cuont: 3", 7, "participants.home: Unknown key 'cuont'. Did you mean 'count'?")]
    [InlineData("count: 3", "count: 2.5", 7, "participants.home.count: Expected a whole number from 0 to 100000")]
    [InlineData("slot: 1h", "slot: 2h", 1, "from 1s to 1h")]
    [InlineData("slot: 1h", "slot: 60", 1, "15m")]
    [InlineData("slot: 1h", "slot: 7m", 2, "whole number of slots")]
    [InlineData("slot: 1h", "timezone: Berlin", 1, "Europe/Berlin")]
    [InlineData("slot: 1h", "start: 2026-02-30", 1, "day of the calendar")]
    [InlineData("slot: 1h", "start: 01/02/2026", 1, "2026-06-01T00:00")]
    [InlineData("slot: 1h", "duration: 1h", 2, "given twice")]
    [InlineData("0.30", "0,30", 3, "with a point")]
    [InlineData("0.30", "1e9", 3, "from -10000000 to 10000000")]
    [InlineData("0.30", "NaN", 3, "Expected a number")]
    [InlineData("0.30", "prices.csv", 3, "There is no file")]
    [InlineData("1, 2, 5", "1, -2, 5", 5, "participants.farm.devices.generator.kw.1")]
    [InlineData("1, 2, 5", "1,5, 2,5", 5, "with a point")]
    [InlineData("type: generator", "type: generater", 5, "Did you mean 'generator'?")]
    [InlineData("name: farm", "name: home-2", 6, "already a participant 'home-2'")]
    [InlineData("    count", "\tcount", 7, "tab")]
    public void A_mistake_is_reported_with_its_line_and_cause(string right, string wrong, int line, string words)
    {
        var error = Sample.Refusal(Sample.Village.Replace(right, wrong, StringComparison.Ordinal));
        Assert.Equal(("scenario.yaml", line), (error.File, error.Line));
        Assert.Contains(words, error.Message);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Any_encoding_reads_alike(string name, bool marked)
    {
        using var scratch = new Scratch();
        var encoding = Encoding.GetEncoding(name);
        var text = encoding.GetBytes(Sample.Village.Replace("farm", "Mühle").ReplaceLineEndings("\r\n"));
        File.WriteAllBytes(scratch.PathOf("a.yaml"), [.. marked ? encoding.GetPreamble() : [], .. text]);
        var scenario = ScenarioSource.Find(scratch.PathOf("a.yaml")).Load();
        Assert.Equal("Mühle", scenario.Participants[0].Name);
        Assert.Equal(name == "latin1", scenario.Warnings.Count == 1);
    }

    [Fact]
    public void Anchors_and_merges_share_settings()
    {
        var scenario = Sample.Load("""
            templates: {urgent: &urgent {tier: 2, deposit: 5}}
            participants:
              - {name: a, <<: *urgent}
              - {name: b, <<: *urgent, tier: 1}
            """);
        Assert.Equal([2, 1], scenario.Market.Participants.Select(member => member.Tier));
        Assert.Equal(Money.FromAmount(5), scenario.Market.Deposits[1]);
    }

    [Fact]
    public void Each_limit_is_refused_by_name()
    {
        var aliases = Enumerable.Range(1, 12).Select(level =>
            $"a{level}: &a{level} [{string.Join(", ", Enumerable.Repeat($"*a{level - 1}", 9))}]\n");
        Assert.Contains("1,000,000 values", Sample.Refusal("a0: &a0 x\n" + string.Concat(aliases)).Message);
        Assert.Contains("32 levels", Sample.Refusal("a: " + new string('[', 100_000)).Message);
        Assert.Contains("32 levels", Sample.Refusal(string.Concat(Enumerable.Repeat("- ", 1000))).Message);
        Assert.Contains("4 MiB", Sample.Refusal(new string('#', 5 << 20)).Message);
        Assert.Contains("100,000 participants", Sample.Refusal(Sample.Village, "participants.*.count=60000").Message);
        var listed = "participants:\n" + string.Concat(Enumerable.Repeat("- {name: a}\n", 100_001));
        Assert.Contains("line 100002: There are more than the limit", Sample.Refusal(listed).Message);
        Assert.Contains("50,000,000", Sample.Refusal(Sample.Village, "slot=1s", "duration=2y").Message);
        Assert.Contains("no anchor", Sample.Refusal("a: &a [*a]").Message);
    }

    [Fact]
    public void A_mutated_scenario_loads_or_is_refused_as_bad_input()
    {
        string[] texts =
            [Sample.Village, ContractTests.Hedged, SeriesTests.Seasonal, .. Example.All.Select(one => one.Text)];
        string[] scraps =
        [
            "", "[", "]", "{", "}", ":", ": ", ",", "\n", "\t", "- ", "&a ", "*a", "!!", "\"", "'", "\\", "#", "|",
            "? ", "<<: ", "---\n", "%", "\0", "\ud800", "-", "0", "-1", "1e308", "99999999999999999999",
            ".nan", "~", "é", ".csv", "/", "d",
        ];
        var refused = 0;
        for (var round = 0; round < 1500; round++)
        {
            var yaml = string.Join('\n', texts[round % texts.Length].Split('\n').Where(line => !line.StartsWith('#')));
            for (var edit = 0; edit <= round % 2; edit++)
            {
                var random = new SeededRandom((ulong)round, $"edit {edit}");
                var (index, length, scrap) =
                    (random.Below(0, yaml.Length), random.Below(1, 5), scraps[random.Below(2, scraps.Length)]);
                yaml = yaml[..index] + scrap + yaml[Math.Min(yaml.Length, index + length)..];
            }

            var error = Record.Exception(() => Sample.Load(yaml));
            Assert.True(error is null or BadInputException, $"{error}\n{yaml}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 500, 1499);
    }

    [Fact]
    public void The_published_schema_is_current()
    {
        var path = Path.Combine(Checkout.Root, "docs", "scenario.schema.json");
        if (Environment.GetEnvironmentVariable("EXCHANGE_UPDATE_SCHEMA") is not null)
        {
            File.WriteAllText(path, ScenarioSchema.Text());
        }

        Assert.True(File.ReadAllText(path) == ScenarioSchema.Text(), "Run this test with EXCHANGE_UPDATE_SCHEMA=1.");
    }
}
