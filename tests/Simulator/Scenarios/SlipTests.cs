using Exchange.Simulator.Scenarios;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Scenarios;

/// <summary>What people write from memory, or in the habits of another tool.</summary>
public sealed class SlipTests
{
    private const string Street = """
        timezone: America/Denver
        location: {latitude: 39.7, longitude: -105}
        duration: 1d
        tariff: {import: 0.30, export: 0.08}
        participants:
          - name: home
            devices:
              - {type: load, annual_kwh: 3500}
              - {type: pv, kw: 5, azimuth: 180, losses: 0.14}
              - {type: generator, kw: 1}
        """;

    [Theory]
    [InlineData("duration: 1d", "end: 2026-01-08", "Did you mean 'duration'?")]
    [InlineData("annual_kwh", "kwh", "Did you mean 'annual_kwh'?")]
    [InlineData("export", "feed_in", "Did you mean 'export'?")]
    [InlineData("type: pv", "type: solar", "Did you mean 'pv'?")]
    [InlineData("0.14", "14", "0.2 for 20 %")]
    [InlineData("3500", "3 500", "no thousands separator")]
    [InlineData("0.30", "30c", "30 cents is 0.30")]
    [InlineData("0.30", "{07:00-23:00: 0.3, 23:00-07:00: 0.1}", "only its start, \"07:00\"")]
    [InlineData("0.30", "{“07:00”: 0.3}", "curly quotes")]
    [InlineData("0.30", "\"C:\\Users\\prices.csv\"", "with '/'")]
    public void Refusal_says_what_to_write(string right, string wrong, string remedy) =>
        Assert.Contains(remedy, Sample.Refusal(Street.Replace(right, wrong)).Message);

    [Theory]
    [InlineData("0.30", "30", "line 4: tariff: A price of 30 per kWh looks like cents")]
    [InlineData("-105", "105", "line 2: location: The sun is highest there at about 22:00")]
    [InlineData("timezone: America/Denver", "seed: 1", "at about 19:00")]
    [InlineData("azimuth: 180", "azimuth: 0", "face away from the sun")]
    [InlineData("3500", "3.500", "3.5 kWh a year")]
    [InlineData("kw: 1", "kw: [0,0,0,0,0,0,1,1,1,1,1,1,1,1,1,1,1,1,0,0,0,0,0,0]", "one a slot, not one an hour")]
    public void Valid_value_that_is_hardly_meant_is_questioned(string right, string wrong, string warning) =>
        Assert.Contains(warning, Assert.Single(Sample.Load(Street.Replace(right, wrong)).Warnings));

    [Fact]
    public void High_price_in_a_small_currency_passes() =>
        Assert.Empty(Sample.Load(Street, "currency=JPY", "tariff.import=30").Warnings);

    [Fact]
    public void Panels_on_top_of_meter_files_ask_for_a_place()
    {
        using var scratch = new Scratch();
        scratch.Write("anna.csv", Sample.Meter("2025-06-01", rows: 4));
        var source = ScenarioSource.Find(scratch.Folder)
            .With(["tariff={import: 0.3, export: 0.1}", "participants.all.devices=[{type: pv, kw: 5}]"]);

        Assert.Contains("'location'", Assert.Single(source.Load().Warnings));
        Assert.Empty(source.With("timezone=America/Denver").Load().Warnings);
    }

    [Theory]
    [InlineData("simulate --set tariff.import 0.3", "Expected KEY=VALUE")]
    [InlineData("init mine.yaml", "--out mine.yaml")]
    [InlineData("powerflow buses.csv --kv 1", "This is a file")]
    public async Task Misplaced_argument_is_named(string line, string words)
    {
        using var scratch = new Scratch();
        scratch.Write("buses.csv", "");

        var result = await Tool.RunAsync(scratch.Folder, line.Split(' '));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(words, result.Error);
    }
}
