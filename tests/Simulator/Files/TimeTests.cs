using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Tests.Simulator.Files;

public sealed class TimeTests
{
    private const string Berlin = "timezone=Europe/Berlin";

    [Theory]
    [InlineData("2024-03-13T19:15:00.000Z")]
    [InlineData("2024-03-13 20:15:00 +0100")]
    [InlineData("2024-03-13T20:15+01:00[Europe/Berlin]")]
    [InlineData("20240313T191500Z")]
    [InlineData("202403131915")]
    [InlineData("13.3.24 19.15")]
    [InlineData("Mi., 13. März 2024 20:15 MEZ")]
    [InlineData("March 13th, 2024 at 7:15 p.m.")]
    [InlineData("Wed Mar 13 2024 12:15:00 GMT-0700 (Pacific Daylight Time)")]
    [InlineData("13 de marzo de 2024 19:15")]
    [InlineData("13MAR2024 19:15")]
    [InlineData("19:15 13/03/2024")]
    [InlineData("3/13/2024 7:15:00 PM")]
    [InlineData("1710357300")]
    [InlineData("45364.80208")]
    public void Common_spellings_give_the_same_time(string spelling) =>
        Assert.Equal("2024-03-13T19:15:00Z", Reads.Summary($"time;end;kwh\n{spelling};23:00;1").First);

    [Theory]
    [InlineData("01:30 02:00 02:30 02:00 02:30 03:00 03:30", "", false)]
    [InlineData("01:30 02:00 02:30 02:00 02:30 03:00 03:30", "", true)]
    [InlineData("02:00 02:30 02:00 02:30 03:00 03:30 04:00", "stamps=end", false)]
    [InlineData("02:00 02:30 03:00 02:30 03:00 03:30 04:00", "stamps=end", false)]
    public void Repeated_hour_of_autumn_keeps_its_order(string clocks, string settings, bool newestFirst)
    {
        int[] values = [5, 1, 6, 2, 7, 3, 4];
        var rows = clocks.Split(' ').Select((clock, at) => $"2024-10-27 {clock},{values[at]}\n");
        var file = Reads.File("time,Wh\n" + string.Concat(newestFirst ? rows.Reverse() : rows), $"{Berlin} {settings}");

        var grid = new TimeGrid(Instant.FromUtc(2024, 10, 26, 23, 30), Duration.FromMinutes(30), 7);
        Assert.Equal(values, file.EnergyOn(grid, Channel.Import).Select(energy => (int)energy.WattHours));
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("31/03/2024", 23, 0)]
    [InlineData("31/03/2024", 24, 3)]
    [InlineData("27/10/2024", 25, 0)]
    public void Numbered_hours_fit_the_days_of_clock_change(string date, int highest, int skipped)
    {
        var hours = Enumerable.Range(1, highest).Where(hour => hour != skipped).ToList();
        var file = Reads.Summary(
            "Fecha;Hora;Consumo kWh\n"
                + string.Concat(hours.Select(hour => $"{date};{hour};1\n")), $"{Berlin} stamps=end");

        Assert.Equal((hours.Count, hours.Count, 0), (file.Intervals, file.ImportKwh, file.Gaps));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Interval_across_the_skipped_hour_keeps_its_length()
    {
        var file = Reads.Summary(
            "date,from,to,kW\n2024-03-31,01:30,01:45,4\n2024-03-31,01:45,03:00,4\n2024-03-31,03:00,03:15,4", Berlin);

        Assert.Equal((3m, 0), (file.ImportKwh, file.Gaps));
    }

    [Fact]
    public void Clock_change_in_an_unknown_zone_loses_no_energy_and_asks_for_the_zone()
    {
        var file =
            Reads.Summary("time,kwh\n2024-10-27 01:00,1\n2024-10-27 02:00,2\n2024-10-27 02:00,2\n2024-10-27 03:00,1");

        Assert.Equal(6, file.ImportKwh);
        Assert.Contains(file.Warnings, warning => warning.Contains("occurs twice") && warning.Contains("'timezone'"));
    }

    [Fact]
    public void Stamps_that_run_from_after_midnight_to_midnight_are_ends()
    {
        var file = Reads.Summary(
            "time,kwh\n" + Reads.Repeat(24, hour => $"{new DateTime(2024, 3, 13).AddHours(hour + 1):s},1\n"));

        Assert.Equal("2024-03-13T00:00:00Z", file.First);
        Assert.Contains(file.Warnings, warning => warning.Contains("'stamps'"));
    }

    [Theory]
    [InlineData("01/02/2024", "02/02/2024", "2024-02-01")]
    [InlineData("01/02/2024", "01/03/2024", "2024-01-02")]
    [InlineData("24-02-14", "24-02-15", "2024-02-14")]
    public void Days_that_follow_each_other_show_the_order_of_a_date(string first, string second, string expected)
    {
        var text = $"time,kwh\n{first} 22:00,1\n{first} 23:00,1\n{second} 00:00,1\n{second} 01:00,1";

        Assert.Equal($"{expected}T22:00:00Z", Reads.Summary(text).First);
    }

    [Fact]
    public void Meter_that_changes_its_interval_has_no_gaps()
    {
        int[] minutes = [0, 60, 120, 180, 240, 255, 270, 285, 300, 315, 330, 345];
        var file =
            Reads.Summary("time,kW\n" + string.Concat(minutes.Select(at => $"2024-03-13 {at / 60}:{at % 60:00},2\n")));

        Assert.Equal((12m, 0), (file.ImportKwh, file.Gaps));
    }

    [Fact]
    public void Overlapping_downloads_in_one_file_count_once()
    {
        var file = Reads.Summary(Reads.Hourly("kwh", 3, 1, 2, 1) + Reads.Hourly("kwh", null, null, 2, 5, 1));

        Assert.Equal((12m, 5), (file.ImportKwh, file.Intervals));
        Assert.Contains("later row holds", Assert.Single(file.Warnings));
    }

    [Fact]
    public void Later_download_holds_where_two_overlap()
    {
        var merged = new FileSummary(DataFile.Merge(
            [Reads.File(Reads.Hourly("kwh", 3, 1, 2, 1)), Reads.File(Reads.Hourly("kwh", null, null, 2, 5, 1))]));

        Assert.Equal((12m, 5), (merged.ImportKwh, merged.Intervals));
        Assert.Contains("They differ", Assert.Single(merged.Warnings));
    }
}
