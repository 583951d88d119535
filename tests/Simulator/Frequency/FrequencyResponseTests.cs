using Exchange.Simulator.Results;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Frequency;

public sealed class FrequencyResponseTests
{
    // 1 Hz is 2 × 1200 / 100 + 100 × 120 / (5 × 50) = 72 kW, so the band's edge is 36 kW.
    // Losing 90 kW gives 48.75 Hz, and takes 54 kW to mend: 15 Wh a second.
    private const string Grid = """
        duration: 4s
        zones: [{name: town}, {name: hill, parent: town}]
        frequency: {load_kw: 1200, rated_kw: 120, load_response: 2, droop: 5}
        participants:
          - {name: utility}
          - {name: dear, tariff: {import: 1, export: 0}, devices: [{type: battery, kwh: 100, kw: 36, efficiency: 1}]}
          - {name: cheap, zone: hill, devices: [{type: battery, kwh: 100, kw: 36, efficiency: 1}]}
          - {name: farm, devices: [{type: generator, kw: 72}]}
        events:
          - {type: imbalance, kw: -90, at: 1s, for: 2s}

        """;

    [Fact]
    public void Frequency_returns_to_the_edge_when_offers_suffice()
    {
        var (summary, hertz) = Run();

        Assert.Equal([50, 49.5, 49.5, 50], hertz);
        Assert.Equal(new FrequencyRange(48.75, 50, 2), summary.Frequency!.WithoutResponse);
        Assert.Equal(new FrequencyRange(49.5, 50, 0), summary.Frequency.WithResponse);
        Assert.Equal(new ProviderSummary(0.020m, 0, 0.006m), summary.Frequency.Providers["cheap"]);
        Assert.Equal(new ProviderSummary(0.010m, 0, 0.010m), summary.Frequency.Providers["dear"]);
        Assert.Equal((0.016m, -0.006m), (summary.Participants["utility"].Bill, summary.Participants["cheap"].Bill));
        Assert.Equal(0, summary.Participants["cheap"].GridExportKwh);
    }

    [Fact]
    public void Shortfall_carries_over_to_the_next_second()
    {
        // With the hill cut off, 36 of the 54 kW are bought. The next second makes up the other 18.
        var (summary, hertz) = Run("events.+={type: outage, zone: hill, at: 1s, for: 1s}");

        Assert.Equal([50, 49.25, 49.75, 50], hertz);
        Assert.Equal((0.005m, 1), (summary.Frequency!.ShortfallKwh, summary.Frequency.WithResponse.SecondsOutsideBand));
        Assert.Equal(0.030m, summary.Participants["utility"].BoughtKwh);
    }

    [Fact]
    public void High_frequency_curtails_generation()
    {
        var (summary, hertz) = Run("events.imbalance.kw=54");

        Assert.Equal([50, 50.5, 50.5, 50], hertz);
        Assert.Equal(new ProviderSummary(0, 0.010m, 0.0008m), summary.Frequency!.Providers["farm"]);
        Assert.Equal(0.010m, summary.Participants["farm"].CurtailedKwh);
    }

    [Fact]
    public void Nothing_is_bought_inside_the_band()
    {
        var (summary, hertz) = Run("events.imbalance.kw=-18");

        Assert.Equal([50, 49.75, 49.75, 50], hertz);
        Assert.Empty(summary.Frequency!.Providers);
    }

    [Theory]
    [InlineData(18, 0.09, true)]
    [InlineData(18, 0.11, false)]
    [InlineData(28.8, 0.29, true)]
    [InlineData(28.8, 0.31, false)]
    [InlineData(43.2, 0.49, true)]
    [InlineData(43.2, 0.51, false)]
    public void Price_cap_rises_in_steps_with_the_deviation(double lostKilowatts, double ask, bool isTaken)
    {
        var (summary, _) = Run(
            "duration=2s", "frequency.band_hz=0.1", "frequency.price_cap=0.10",
            $"frequency.battery_price={ask}", $"events.imbalance.kw={-lostKilowatts}");

        Assert.Equal(isTaken, summary.Frequency!.Providers.Count > 0);
    }

    [Theory]
    [InlineData("kw", 18, 50.25)]
    [InlineData("kw", -18, 50)]
    [InlineData("value", 18, 50.25)]
    public void File_is_followed_second_by_second_inside_a_long_slot(string column, int last, double highest)
    {
        using var scratch = new Scratch();
        var path = scratch.Write("trip.csv", $"""
            time,{column}
            2026-01-01T00:10:00Z,-18
            2026-01-01T00:10:01Z,-90
            2026-01-01T00:10:02Z,-54
            2026-01-01T00:10:03Z,{last}
            """);

        var summary = Play.Through(Grid, "duration=1h", "events=[{type: imbalance}]", $"events.imbalance.kw={path}");

        Assert.Equal(new FrequencyRange(48.75, highest, 2), summary.Frequency!.WithoutResponse);
        Assert.Equal(new FrequencyRange(49.5, highest, 0), summary.Frequency.WithResponse);
        Assert.Equal(0.020m, summary.Participants["utility"].BoughtKwh);
    }

    [Fact]
    public void Thermostat_sells_an_off_window()
    {
        var summary = Play.Through("""
            duration: 1h
            step: 1m
            frequency: {load_kw: 0, rated_kw: 5}
            participants:
              - {name: utility}
              - {name: home, devices: [{type: water-heater, kw: 3, setpoint: 60, initial: 59, draw_lpm: 0}]}
            events: [{type: imbalance, kw: -4, for: 2m}]
            """);

        Assert.Equal(new ProviderSummary(0.1m, 0, 0.03m), summary.Frequency!.Providers["home"]);
        Assert.Equal(0, summary.Community.UnservedKwh);
    }

    [Fact]
    public void Without_a_utility_the_frequency_is_reported_with_a_warning()
    {
        var (summary, hertz) = Run("participants.utility=null");

        Assert.Equal([50, 48.75, 48.75, 50], hertz);
        Assert.Contains("frequency.utility", Assert.Single(summary.Warnings));
    }

    private static (Summary Summary, List<double> Hertz) Run(params string[] assignments)
    {
        List<double> hertz = [];
        var summary = Play.Watching(
            Play.Load(Grid, ["slot=1s", .. assignments]),
            record => hertz.Add(Math.Round(record.Frequency!.Value.Hertz, 6)));
        return (summary, hertz);
    }
}
