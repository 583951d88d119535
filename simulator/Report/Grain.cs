using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Report;

/// <summary>
/// The intervals that a report can keep, with their least length in seconds. They follow the local calendar.
/// </summary>
internal enum Grain
{
    Slot = 0,
    Minute = 60,
    QuarterHour = 900,
    Hour = 3600,
    Day = 86_400,
    Month = 28 * Day,
    Year = 365 * Day,
}

internal static class Grains
{
    /// <summary>The finest grain that divides the run into about so many intervals or fewer; else years.</summary>
    public static Grain FinestWithin(Calendar calendar, int intervals) => calendar.Count <= intervals
        ? Grain.Slot
        : Enum.GetValues<Grain>().FirstOrDefault(
            grain => (int)grain > calendar.SlotSeconds && calendar.Seconds / (int)grain < intervals, Grain.Year);

    /// <summary>
    /// Each interval's first slot, then the run's end. A slot belongs to the interval that it starts in.
    /// </summary>
    public static int[] Edges(Calendar calendar, Grain grain)
    {
        List<int> edges = [0];
        while (edges[^1] < calendar.Count)
        {
            var slot = new Slot(edges[^1]);
            var lastOfInterval = grain == Grain.Slot
                ? slot
                : calendar.SlotAt(
                    Next(calendar.StartOf(slot).InZone(calendar.TimeZone), grain) - Duration.FromSeconds(1));
            edges.Add(Math.Clamp(lastOfInterval.Number + 1, slot.Number + 1, calendar.Count));
        }

        return [.. edges];
    }

    private static Instant Next(ZonedDateTime time, Grain grain)
    {
        if (grain < Grain.Day)
        {
            var passed = time.NanosecondOfDay / NodaConstants.NanosecondsPerSecond % (int)grain;
            return time.ToInstant() + Duration.FromSeconds((int)grain - passed);
        }

        var date = grain switch
        {
            Grain.Day => time.Date.PlusDays(1),
            Grain.Month => new LocalDate(time.Year, time.Month, 1).PlusMonths(1),
            _ => new LocalDate(time.Year + 1, 1, 1),
        };
        var midnight = time.Zone.MapLocal(date.AtMidnight());
        return midnight.Count == 0 ? midnight.LateInterval.Start : midnight.First().ToInstant();
    }
}
