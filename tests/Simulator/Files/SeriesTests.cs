using CsCheck;
using Exchange.Rules;
using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Tests.Simulator.Files;

public sealed class SeriesTests
{
    private static readonly Instant s_start = Instant.FromUtc(2026, 6, 1, 0, 0);

    [Theory]
    [InlineData(new double[] { 900, 901, 903, 904, 906 }, 6, "cumulative")]
    [InlineData(new double[] { 900, 901, 0, 904, 906, 907 }, 7, "dips")]
    [InlineData(new double[] { 900, 901, 899.5, 904, 906, 907 }, 7, "dips")]
    [InlineData(new double[] { 900, 901, 99999, 904, 906, 907 }, 7, "leaps")]
    [InlineData(new double[] { 900, 901, 903, 904, 1, 3, 4 }, 8, "reset")]
    [InlineData(new double[] { 900, 901, 903, 904, 400, 402, 403 }, 7, "gap")]
    public void Counter_is_recognised_and_survives_its_faults(double[] readings, int total, string warning)
    {
        var file = Reads.Summary(Reads.Hourly("kwh", readings.Cast<double?>()));

        Assert.Equal(total, file.ImportKwh);
        Assert.Contains(file.Warnings, text => text.Contains(warning));
    }

    [Fact]
    public void Counter_that_restarts_every_day_is_not_taken_for_dips()
    {
        var readings = Enumerable.Range(0, 73).Select(hour => (double?)(hour == 0 ? 0 : ((hour - 1) % 24) + 1));

        Assert.Equal(72, Reads.Summary(Reads.Hourly("energy today (kWh)", readings)).ImportKwh);
    }

    [Fact]
    public void A_few_rising_values_are_not_a_counter() =>
        Assert.Equal(10, Reads.Summary(Reads.Hourly("kwh", 1, 2, 3, 4)).ImportKwh);

    [Fact]
    public void Resampling_conserves_energy_to_the_watt_hour()
    {
        int[] steps = [1, 7, 60, 300, 900, 3600, 25_200];
        Gen.Select(Gen.Int[0, 9_999_999].Array[7], Gen.Int[0, steps.Length - 1].Select(at => steps[at])).Sample(
            (milliwattHours, seconds) =>
            {
                var file = Reads.File(
                    Reads.Hourly("Wh", milliwattHours.Select(value => (double?)value / 1000)), "values=interval");
                var energies = file.EnergyOn(
                    new TimeGrid(s_start, Duration.FromSeconds(seconds), 25_200 / seconds), Channel.Import);

                Assert.InRange(
                    energies.Sum(energy => energy.WattHours) - (milliwattHours.Sum() / 1000.0), -0.501, 0.501);
                Assert.DoesNotContain(energies, energy => energy < Energy.Zero);
            },
            seed: "0000files001",
            iter: 40,
            threads: 1);
    }

    [Fact]
    public void Prices_are_averaged_by_time()
    {
        var file = Reads.File(Reads.Hourly("price", 0.1, 0.4, -0.2));

        var prices = file.MeanOn(new TimeGrid(s_start, Duration.FromMinutes(90), 2));

        Assert.Equal([0.2, 0], prices.Select(price => Math.Round(price, 9)));
    }

    [Fact]
    public void Short_gap_is_bridged_and_reported_but_not_counted()
    {
        var file = Reads.File(Reads.Hourly("kwh", 1, 1, null, null, 4, 4));

        Assert.Equal([1, 1, 2, 3, 4, 4], Kilowatts(file, 6));
        Assert.Equal((10m, 2), (new FileSummary(file).ImportKwh, new FileSummary(file).Gaps));
        Assert.Contains("1 gap", Assert.Single(file.Warnings));
    }

    [Fact]
    public void Long_gap_is_filled_from_the_same_weekday()
    {
        var week = Enumerable.Range(0, 336).Select(hour => 1.0 + (hour / 24 % 7) + (hour % 2)).ToList();

        var file = Reads.File(
            Reads.Hourly("kwh", week.Select((value, hour) => hour is >= 200 and < 260 ? null : (double?)value)));

        Assert.Equal(week, Kilowatts(file, 336));
    }

    [Theory]
    [InlineData(50, 51, 900, "spikes")]
    [InlineData(48, 78, 0, "dead")]
    public void Fault_is_reported_and_changed_only_on_request(int from, int to, double value, string repair)
    {
        var text = Reads.Hourly(
            "kwh", Enumerable.Range(0, 120).Select(hour => (double?)(hour >= from && hour < to ? value : 2)));

        Assert.Contains($"set 'repair' to {repair}", Assert.Single(Reads.File(text).Warnings));
        Assert.Equal(value, Kilowatts(Reads.File(text), 120)[from]);
        Assert.All(Kilowatts(Reads.File(text, $"repair={repair}"), 120), power => Assert.Equal(2, power));
    }

    [Fact]
    public void Period_beyond_the_file_is_refused()
    {
        var error = Assert.Throws<BadInputException>(() => Kilowatts(Reads.File(Reads.Hourly("kwh", 2, 1)), 3));

        Assert.Contains("runs from 2026-06-01T00:00:00Z to 2026-06-01T02:00:00Z", error.Cause);
    }

    [Theory]
    [InlineData(2020)]
    [InlineData(2031)]
    public void Meter_laid_on_another_year_covers_it_and_keeps_its_weekdays(int year)
    {
        var weekdays = Enumerable.Range(0, 8760).Select(hour => (double?)(hour / 24 % 7) + 1);
        var laid = Reads.File(Reads.Hourly("kwh", weekdays), "values=interval").OnYear(year, DateTimeZone.Utc);

        var first = new LocalDate(year, 1, 1);
        var days = laid.MeanOn(new TimeGrid(laid.Start, Duration.FromDays(1), CalendarSystem.Iso.GetDaysInYear(year)));
        Assert.All(days, (power, day) => Assert.Equal((int)first.PlusDays(day).DayOfWeek, power, 6));
    }

    private static double[] Kilowatts(DataFile file, int hours) =>
        Array.ConvertAll(file.MeanOn(new TimeGrid(s_start, Duration.FromHours(1), hours)), power =>
            Math.Round(power, 6));
}
