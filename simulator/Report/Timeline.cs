using NodaTime;

namespace Exchange.Simulator.Report;

/// <summary>How long the intervals are that a report keeps. All but slots follow the local calendar.</summary>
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

/// <summary>A run's slots in their time zone.</summary>
internal sealed record Timeline(DateTimeZone Zone, Instant Start, int SlotSeconds, int Slots)
{
    public Instant StartOf(int slot) => Start + Duration.FromSeconds((long)slot * SlotSeconds);

    /// <summary>The finest grain that divides the run into at most so many intervals; else years.</summary>
    public Grain FinestWithin(int intervals) => Slots <= intervals
        ? Grain.Slot
        : Enum.GetValues<Grain>().FirstOrDefault(
            grain => (int)grain > SlotSeconds && ((long)Slots * SlotSeconds / (int)grain) + 1 <= intervals, Grain.Year);

    /// <summary>Each interval's first slot, then the run's end. A slot belongs to the interval that it starts in.</summary>
    public int[] Edges(Grain grain)
    {
        List<int> edges = [0];
        while (edges[^1] < Slots)
        {
            edges.Add(grain == Grain.Slot ? edges.Count : FirstSlotFrom(Next(StartOf(edges[^1]), grain)));
        }

        return [.. edges];
    }

    private int FirstSlotFrom(Instant time) => (int)Math.Min(Slots, Math.Ceiling((time - Start).TotalSeconds / SlotSeconds));

    private Instant Next(Instant time, Grain grain)
    {
        var local = time.InZone(Zone);
        if (grain < Grain.Day)
        {
            var passed = local.NanosecondOfDay % ((int)grain * NodaConstants.NanosecondsPerSecond);
            return time + Duration.FromSeconds((int)grain) - Duration.FromNanoseconds(passed);
        }

        var date = grain switch
        {
            Grain.Day => local.Date.PlusDays(1),
            Grain.Month => new LocalDate(local.Year, local.Month, 1).PlusMonths(1),
            _ => new LocalDate(local.Year + 1, 1, 1),
        };
        var mapping = Zone.MapLocal(date.AtMidnight());
        var next = mapping.Count == 0 ? mapping.LateInterval.Start : mapping.First().ToInstant();
        return next > time ? next : time + Duration.FromSeconds(SlotSeconds);
    }
}
