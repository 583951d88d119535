using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>The keys that make the calendar. What they leave open comes from the meter files.</summary>
internal static class TimeKeys
{
    private const int Hour = NodaConstants.SecondsPerHour;
    private const int UsualSlot = 15 * 60;
    private const int UsualYear = 2026;

    public static readonly Key<DateTimeZone> TimeZone = Key.Default(
        "timezone", Kind.TimeZone, "UTC", "For tariffs, schedules and files without offsets, as in Europe/Berlin.");

    public static readonly Key<int> Year = Key.Optional(
        "year", Kind.Whole(1971, 2200), "Lays all files on this year, whatever periods they cover.");

    private static readonly Key<Instant> s_start = Key.Optional(
        "start",
        Kind.Date,
        "A local date and time. Default: where the meter files' common period starts, else 2026-01-01.");

    private static readonly Key<Duration> s_duration = Key.Optional(
        "duration",
        Kind.DurationBetween("1s", "100y"),
        "How long it runs. Default: the files' common period, else 1d.");

    private static readonly Key<Duration> s_slot = Key.Optional(
        "slot",
        Kind.DurationBetween("1s", "1h"),
        "The period of trading. Default: the coarsest meter interval, else 15m.");

    private static readonly Key<Duration> s_step = Key.Optional(
        "step",
        Kind.DurationBetween("1s", "1h"),
        "The period of the physics, which divides the slot. Default: the slot.");

    public static IReadOnlyList<Key> All { get; } = [TimeZone, s_start, s_duration, s_slot, s_step, Year];

    public static Calendar ReadCalendar(Settings root, IReadOnlyList<DataFile> meters)
    {
        var zone = root.Context.TimeZone;
        var coarsest = meters.MaxBy(file => file.Interval);
        var slot = SecondsOf(root.Find(s_slot)) ?? Math.Clamp(SecondsOf(coarsest?.Interval) ?? UsualSlot, 1, Hour);
        var step = SecondsOf(root.Find(s_step)) ?? slot;
        if (slot % step != 0)
        {
            throw root.Error(s_step, $"The step of {Show(step)} does not divide the slot of {Show(slot)}.");
        }

        var (start, seconds) = coarsest is null
            ? (root.Get(s_start, zone.AtStartOfDay(new LocalDate(root.Get(Year, UsualYear), 1, 1)).ToInstant()),
                SecondsOf(root.Find(s_duration)) ?? NodaConstants.SecondsPerDay)
            : FitToMeters(root, meters, coarsest, slot);
        if (root.Has(s_duration) && seconds % slot != 0)
        {
            throw root.Error(
                s_duration,
                $"{Show(seconds)} is not a whole number of slots of {Show(slot)}.",
                "Change it, or 'slot'.");
        }

        if (seconds / slot > ScenarioLimits.Slots)
        {
            throw root.Error(
                s_duration,
                $"That makes {seconds / slot:N0} slots, more than the limit of {ScenarioLimits.Slots:N0}.",
                "Shorten it, or lengthen 'slot'.");
        }

        return new Calendar(start, (int)slot, (int)step, (int)(seconds / slot), zone);
    }

    private static (Instant Start, long Seconds) FitToMeters(
        Settings root, IReadOnlyList<DataFile> meters, DataFile coarsest, long slot)
    {
        var (latest, earliest) = (meters.MaxBy(file => file.Start)!, meters.MinBy(file => file.End)!);
        string Period(DataFile file) => $"{file.Path} runs from {Local(file.Start)} to {Local(file.End)}";
        string Local(Instant instant) => TimeText.Show(instant, root.Context.TimeZone);
        var layThem = root.Has(Year)
            ? "Leave out a file that lacks the others' seasons."
            : $"To lay all files on one year, set 'year', as in --set year={latest.Start.InUtc().Year}.";

        // Slots begin where the coarsest file's intervals do, so that none of those is split in two.
        var grain = Math.Min(slot, SecondsOf(coarsest.Interval)!.Value);
        var behind = SecondsOf(latest.Start - coarsest.Start)!.Value % grain;
        var common = latest.Start + Duration.FromSeconds(behind == 0 ? 0 : grain - behind);
        if (SecondsOf(earliest.End - common) < slot)
        {
            throw latest == earliest
                ? root.Error(s_slot, $"{Period(latest)}, less than one slot.")
                : root.Error(
                    ParticipantKeys.Participants,
                    $"The meter files have no period in common: {Period(earliest)}, and {Period(latest)}.",
                    layThem);
        }

        var start = root.Get(s_start, common);
        var seconds = SecondsOf(root.Find(s_duration) ?? earliest.End - start)!.Value;
        if (start < latest.Start || SecondsOf(earliest.End - start) < slot)
        {
            throw root.Error(
                s_start, $"{Period(start < latest.Start ? latest : earliest)}.", $"Start within that. {layThem}");
        }

        if (start + Duration.FromSeconds(seconds) > earliest.End)
        {
            throw root.Error(
                s_duration,
                $"The run would end at {Local(start + Duration.FromSeconds(seconds))}, but {Period(earliest)}.",
                "Shorten it.");
        }

        if (!root.Has(s_start) && !root.Has(s_duration)
            && meters.Any(file => SecondsOf(file.End - file.Start) >= seconds + (2 * slot)))
        {
            root.Context.Warn(
                $"Only {Local(start)} to {Local(earliest.End)} is used, which all meter files cover: {Period(latest)}"
                + (latest == earliest ? "." : $", and {Period(earliest)}."));
        }

        if (SecondsOf(coarsest.Interval) > slot)
        {
            root.Context.Warn(
                $"{coarsest.Path} has a reading every {TimeText.Show(coarsest.Interval)}, which is spread evenly over "
                + $"slots of {Show(slot)}. What happens in between is not known.");
        }

        return (start, seconds);
    }

    private static long? SecondsOf(Duration? duration) => (long?)duration?.TotalSeconds;

    private static string Show(long seconds) => TimeText.Show(Duration.FromSeconds(seconds));
}
