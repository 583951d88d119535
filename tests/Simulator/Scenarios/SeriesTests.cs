using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using NodaTime;

namespace Exchange.Tests.Simulator.Scenarios;

public sealed class SeriesTests
{
    internal const string Seasonal = """
        timezone: Europe/Berlin
        slot: 1h
        tariff:
          import:
            jun 15-sep: {weekdays: {"07:00": 0.2, "16:30": 0.5, "21:00": 0.1}, else: 0.15}
            oct-jun 14: 0.25
          export: {wholesale: [0.10, -0.20], factor: 0.5, markup: 0.01, tax: 0.2}
          standing_per_day: 0.45
        participants: [{name: home}]
        """;

    [Theory]
    [InlineData("2026-06-15T03:00", 0.1)]
    [InlineData("2026-06-15T07:00", 0.2)]
    [InlineData("2026-06-15T16:00", 0.35)]
    [InlineData("2026-09-30T20:00", 0.5)]
    [InlineData("2026-06-20T17:00", 0.15)]
    [InlineData("2026-06-14T23:00", 0.25)]
    [InlineData("2028-02-29T12:00", 0.25)]
    public void A_tariff_follows_seasons_weekdays_and_the_local_clock(string start, double price) =>
        Assert.Equal(
            (decimal)price, Sample.Load(Seasonal, $"start={start}").Tariffs[0].RateIn(default).Import.PerKilowattHour);

    [Fact]
    public void A_wholesale_price_takes_markup_and_tax_and_may_be_negative()
    {
        var tariff = Sample.Load(Seasonal).Tariffs[0];
        Assert.Equal(0.072m, tariff.RateIn(new Slot(0)).Export.PerKilowattHour);
        Assert.Equal(-0.108m, tariff.RateIn(new Slot(1)).Export.PerKilowattHour);
        Assert.Equal(0.45m, tariff.StandingPerDay.Amount);
    }

    [Theory]
    [InlineData("2026-03-29", new double[] { 1, 1, 3, 3, 3 })]
    [InlineData("2026-10-25", new double[] { 1, 1, 2, 2, 3 })]
    public void A_schedule_moves_with_the_clocks(string day, double[] expected)
    {
        const string Clock = """tariff.import={"00:00": 1, "02:00": 2, "03:00": 3}""";
        Assert.Equal(expected, Sample.Load(Seasonal, $"start={day}", "duration=5h", Clock).Tariffs[0].Import.Values());
    }

    [Theory]
    [InlineData("{weekdays: 1}", "Sunday has no value")]
    [InlineData("{mon-fri: 1, fri-sun: 2}", "Friday is given twice")]
    [InlineData("{summer: 1}", "jun-sep")]
    [InlineData("{\"00:00\": 1, \"25:00\": 2}", "time of day")]
    [InlineData("[]", "empty")]
    public void A_schedule_must_give_one_value_for_every_moment(string schedule, string words) =>
        Assert.Contains(words, Sample.Refusal(Seasonal, $"tariff.import={schedule}").Message);

    [Fact]
    public void A_list_repeats_in_both_directions()
    {
        var series = Sample.Load(Seasonal, "tariff.import=[1, 2, 3]").Tariffs[0].Import;
        Assert.Equal([3, 1, 1], new[] { series[new Slot(-1)], series[new Slot(0)], series[new Slot(300)] });
        Assert.Equal(2, series.At(series.Calendar.Start + Duration.FromMinutes(119)));
        Assert.Equal(1.5, series.Mean(1800, 5400));
    }

    [Theory]
    [InlineData("90s", 90)]
    [InlineData("1h30m", 5400)]
    [InlineData("1.5 h", 5400)]
    [InlineData("2 Days", 172_800)]
    [InlineData("0.5s", null)]
    [InlineData("1mo", null)]
    [InlineData("-1h", null)]
    public void Durations_are_whole_seconds(string text, int? seconds) =>
        Assert.Equal(seconds, (int?)TimeText.ParseDuration(text)?.TotalSeconds);

    [Fact]
    public void Dice_are_unbiased_and_differ_by_seed_and_name()
    {
        var random = new SeededRandom(1, "home-1");
        var normal = Enumerable.Range(0, 20_000).Select(index => random.Normal(index)).ToList();
        Assert.InRange(normal.Average(), -0.03, 0.03);
        Assert.InRange(normal.Average(value => value * value), 0.96, 1.04);
        Assert.InRange(Enumerable.Range(0, 20_000).Average(index => random.Uniform(index)), 0.49, 0.51);
        Assert.Equal(random.Bits(7), new SeededRandom(1, "home-1").Bits(7));
        Assert.Distinct(
            [
                random.Bits(0), new SeededRandom(2, "home-1").Bits(0), new SeededRandom(1, "home-2").Bits(0),
                random.For("").Bits(0),
            ]);
    }
}
