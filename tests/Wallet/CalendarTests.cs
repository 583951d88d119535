using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;

namespace Exchange.Tests.Wallet;

public class CalendarTests
{
    /// <summary>Hours from 1 June 2026 in Berlin.</summary>
    private static readonly MarketCalendar s_calendar = new(
        new Deployment(new Uri("http://127.0.0.1:1"), ChainId: 0, default)
        {
            Start = new DateTimeOffset(2026, 6, 1, 0, 0, 0, TimeSpan.FromHours(2)),
            Timezone = "Europe/Berlin",
        },
        new Schedule(0, SlotLength: 3600, GateOffset: 600, TurnLength: 60, ClearWindow: 2400, ReadingWindow: 3600),
        new MarketRules { SlotSeconds = 3600 });

    [Theory]
    [InlineData("2026", 2026)]
    [InlineData("2026-06-02", 24)]
    [InlineData("20260602", 24)]
    [InlineData("2026-6-2 9:30", 33)]
    [InlineData("2026-06-02T09:00:59", 33)]
    [InlineData("2026-06-02T07:00:00.000Z", 33)]
    [InlineData("2026-06-02 08:00:00+01:00", 33)]
    public void Time_reads_the_same_however_it_is_spelt(string text, int slot) =>
        Assert.Equal(new Slot(slot), s_calendar.Parse(text, "--from"));

    [Fact]
    public void Time_before_the_market_is_no_slot_but_may_begin_a_period()
    {
        var error = Assert.Throws<BadInputException>(() => s_calendar.Parse("2026-05-31T23:30", "SLOT"));

        Assert.Contains("before the market's first slot, 2026-06-01 00:00", error.Message);
        Assert.Equal(new Slot(0), s_calendar.ParseBound("2025-01-01", "--from"));
    }
}
