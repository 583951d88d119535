using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Tests.Simulator.Files;

/// <summary>Habits of portals and loggers that would give a wrong total if they were taken at face value.</summary>
public sealed class PortalTests
{
    private static readonly DateTime s_start = new(2026, 6, 1);

    [Theory]
    [InlineData("Import (K Wh),Export (K Wh)", "3,1")]
    [InlineData("Received from utility (kWh),Delivered to the utility (kWh)", "3,1")]
    [InlineData("Import (0.1 kWh),Export in 1/100 kWh", "30,100")]
    [InlineData("Del kWh,Rec kWh", "3,1")]
    [InlineData("AI (kWh),AE (kWh)", "3,1")]
    [InlineData("Bezug Hochtarif kWh,Bezug Niedertarif kWh,Einspeisung kWh", "2,1,1")]
    [InlineData("Grid to home (kWh),Grid to battery (kWh),PV to home (kWh),PV to grid (kWh)", "2,1,5,1")]
    [InlineData("Peak (kWh),Off-peak (kWh),Peak demand (kW),Solar export (kWh),Export credit", "2,1,9,1,0.1")]
    [InlineData("usage_kwh,usage_last_year_kwh,forecast_usage_kwh,export_kwh", "3,7,8,1")]
    public void Columns_add_up_to_the_two_directions(string headings, string row)
    {
        var file = Reads.Summary($"time,{headings}\n2026-06-01T00:00Z,{row}\n2026-06-01T01:00Z,{row}");

        Assert.Equal((6, 2, null), (file.ImportKwh, file.ExportKwh, file.LoadKwh));
    }

    [Fact]
    public void Two_columns_in_an_unknown_language_may_be_the_two_directions()
    {
        var error = Reads.Refusal(Rows("Tarbimine (kWh),Tootmine (kWh)", 3, _ => "1,2"));

        Assert.Contains("import=HEADING", error.Remedy);
    }

    [Fact]
    public void Column_that_takes_over_later_is_read()
    {
        var rows = Rows("Usage billed,Usage not yet billed,Meter status", 150, hour => hour < 120 ? "1,,A" : ",1,E");

        Assert.Equal(150, Reads.Summary(rows, "unit=kWh").ImportKwh);
    }

    [Fact]
    public void Column_of_estimates_is_named_as_left_out() => Assert.Contains(
        Reads.File(Rows("Verbrauch (kWh),Ersatzwert", 3, hour => hour == 1 ? ",1" : "1,")).Warnings,
        text => text.Contains("Left out: 'Ersatzwert'"));

    [Fact]
    public void Unit_may_change_from_cell_to_cell() =>
        Assert.Equal(2.5m, Reads.Summary(Rows("Grid", 3, hour => hour == 1 ? "1.5 kW" : "500 W")).ImportKwh);

    [Theory]
    [InlineData("")]
    [InlineData(" Uhr")]
    public void Clock_may_have_a_dot(string word)
    {
        var rows = Reads.Repeat(4, quarter => $"13.03.2024;07.{quarter * 15:00}{word};1\n");

        Assert.Equal("2024-03-13T07:45:00Z", Reads.Summary("Datum;Uhrzeit;kWh\n" + rows).Last);
    }

    [Fact]
    public void Nights_without_rows_make_nothing_but_a_missing_day_is_filled()
    {
        var file = Reads.File(Rows("Production (kWh)", 5 * 24, hour => IsDay(hour) && hour / 24 != 2 ? "1" : null));

        var (_, made) = file.MeterOn(new TimeGrid(file.Start, Duration.FromHours(1), (4 * 24) + 12));

        Assert.Equal(5 * 12_000, made.Sum(energy => energy.WattHours));
    }

    [Fact]
    public void Blank_beside_the_other_direction_is_zero()
    {
        var file = Reads.File(Rows("Import (kWh),Export (kWh)", 48, hour => IsDay(hour) ? "-,2" : "1,-"));

        var (used, made) = file.MeterOn(new TimeGrid(file.Start, Duration.FromHours(24), 2));

        Assert.Equal((12_000, 24_000), (used[1].WattHours, made[1].WattHours));
    }

    [Theory]
    [InlineData("", 24, 48)]
    [InlineData("positive=import", 48, 24)]
    public void Grid_that_is_negative_in_the_dark_counts_export_as_positive(string settings, int import, int export)
    {
        var file = Reads.Summary(Rows("Grid (kW),PV (kW)", 48, hour => IsDay(hour) ? "2,3" : "-1,0"), settings);

        Assert.Equal((import, export), (file.ImportKwh, file.ExportKwh));
    }

    [Fact]
    public void Multiplier_above_the_header_is_reported() => Assert.Contains(
        Reads.File("Multiplier: 40\n" + Reads.Hourly("kWh", 1, 2)).Warnings, text => text.Contains("multiplier of 40"));

    [Fact]
    public void Price_is_taken_before_its_parts() => Assert.Equal(
        0.05m,
        Reads.Summary(Rows("LBMP ($/MWh),Cost Losses ($/MWh),Cost Congestion ($/MWh)", 2, _ => "50,1,2")).MeanPrice);

    [Theory]
    [InlineData("Temp (°C),Min Temp (°C),Max Temp (°C)", "10,1,30")]
    [InlineData("Innentemperatur,Außentemperatur", "21,10")]
    [InlineData("DryBulbTemperature,WetBulbTemperature", "10,8")]
    [InlineData("t2m", "283.15")]
    public void Temperature_is_that_of_the_air_outside(string headings, string row) =>
        Assert.Equal(10, Reads.Summary(Rows(headings, 2, _ => row)).MeanTemperature);

    [Fact]
    public void Gap_is_reported_once_on_another_year()
    {
        var file = Reads.File(Reads.Hourly("kWh", 1, 1, null, 1, 1)).OnYear(2030, DateTimeZone.Utc);

        Assert.Contains("2030-", Assert.Single(file.Warnings));
    }

    private static bool IsDay(int hour) => hour % 24 is >= 6 and < 18;

    /// <summary>A row an hour; a null leaves its row out.</summary>
    private static string Rows(string headings, int hours, Func<int, string?> row) => $"time,{headings}\n"
        + Reads.Repeat(hours, hour => row(hour) is { } cells ? $"{s_start.AddHours(hour):s}Z,{cells}\n" : "");
}
