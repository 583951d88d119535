using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Report;

/// <summary>
/// The intervals that a report can keep, with their least length in seconds. They follow the local calendar.
/// </summary>
internal enum Resolution
{
    Slot = 0,
    Minute = 60,
    QuarterHour = 900,
    Hour = 3600,
    Day = 86_400,
    Month = 28 * Day,
    Year = 365 * Day,
}

internal static class Resolutions
{
    /// <summary>The finest resolution that gives the run at most about so many intervals; else years.</summary>
    public static Resolution FinestWithin(Calendar calendar, int intervals) => calendar.Count <= intervals
        ? Resolution.Slot
        : Enum.GetValues<Resolution>().FirstOrDefault(
            resolution => (int)resolution > calendar.SlotSeconds && calendar.Seconds / (int)resolution < intervals,
            Resolution.Year);

    /// <summary>
    /// Each interval's first slot, then the run's end. A slot belongs to the interval that it starts in.
    /// </summary>
    public static int[] Edges(Calendar calendar, Resolution resolution)
    {
        List<int> edges = [0];
        while (edges[^1] < calendar.Count)
        {
            var slot = new Slot(edges[^1]);
            var lastOfInterval = resolution == Resolution.Slot
                ? slot
                : calendar.SlotAt(
                    Next(calendar.StartOf(slot).InZone(calendar.TimeZone), resolution) - Duration.FromSeconds(1));
            edges.Add(Math.Clamp(lastOfInterval.Number + 1, slot.Number + 1, calendar.Count));
        }

        return [.. edges];
    }

    private static Instant Next(ZonedDateTime time, Resolution resolution)
    {
        if (resolution < Resolution.Day)
        {
            var passed = time.NanosecondOfDay / NodaConstants.NanosecondsPerSecond % (int)resolution;
            return time.ToInstant() + Duration.FromSeconds((int)resolution - passed);
        }

        var date = resolution switch
        {
            Resolution.Day => time.Date.PlusDays(1),
            Resolution.Month => new LocalDate(time.Year, time.Month, 1).PlusMonths(1),
            _ => new LocalDate(time.Year + 1, 1, 1),
        };
        var midnight = time.Zone.MapLocal(date.AtMidnight());
        return midnight.Count == 0 ? midnight.LateInterval.Start : midnight.First().ToInstant();
    }
}
