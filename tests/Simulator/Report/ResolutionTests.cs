using Exchange.Simulator.Report;
using Exchange.Simulator.Scenarios;
using NodaTime;

namespace Exchange.Tests.Simulator.Report;

public class ResolutionTests
{
    [Theory]
    [InlineData(40_000, "Slot")]
    [InlineData(11_000, "Hour")]
    [InlineData(400, "Day")]
    [InlineData(40, "Month")]
    [InlineData(4, "Year")]
    public void A_year_of_quarter_hours_keeps_the_finest_grain_that_fits(int intervals, string grain) =>
        Assert.Equal(
            grain, Resolutions.FinestWithin(Of("UTC", new(2026, 1, 1, 0, 0), 900, 35_040), intervals).ToString());

    [Fact]
    public void Days_follow_the_local_clock_through_its_change() =>
        Assert.Equal(
            [0, 6, 29, 48], Resolutions.Edges(Of("Europe/Berlin", new(2026, 3, 28, 18, 0), 3600, 48), Resolution.Day));

    [Fact]
    public void A_day_whose_midnight_is_skipped_starts_at_one() =>
        Assert.Equal(
            [0, 24, 47, 48],
            Resolutions.Edges(Of("America/Santiago", new(2026, 9, 5, 0, 0), 3600, 48), Resolution.Day));

    [Fact]
    public void A_slot_that_straddles_an_hour_belongs_to_the_hour_it_starts_in() =>
        Assert.Equal(
            [0, 3, 5, 6], Resolutions.Edges(Of("Asia/Kolkata", new(2026, 1, 1, 0, 0), 1500, 6), Resolution.Hour));

    private static Calendar Of(string zoneName, LocalDateTime start, int slotSeconds, int slots)
    {
        var zone = DateTimeZoneProviders.Tzdb[zoneName];
        return new Calendar(start.InZoneStrictly(zone).ToInstant(), slotSeconds, slotSeconds, slots, zone);
    }
}
