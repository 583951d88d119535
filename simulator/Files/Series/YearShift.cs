namespace Exchange.Simulator.Files;

/// <summary>
/// Lays a trace onto other dates, day by day. Weather keeps its calendar date. Meters and prices move by whole weeks to
/// the nearest date, so that a Sunday stays a Sunday.
/// </summary>
internal static class YearShift
{
    private const long Day = 86_400;
    private const long Week = 7 * Day;

    public static Trace Lay(Trace trace, (long Start, long End) source, (long Start, long End) target)
    {
        var laid = new List<TraceSample>();

        // Days are counted from the file's own start, which is usually its midnight.
        var firstDay = target.Start - ((((target.Start - source.Start) % Day) + Day) % Day);
        for (var day = firstDay; day < target.End; day += Day)
        {
            if (FindShift(day, source, trace.Channel.Kind() != DataKind.Weather) is not { } shift)
            {
                continue;
            }

            var (from, to) = (Math.Max(day, target.Start) + shift, Math.Min(day + Day, target.End) + shift);
            foreach (ref readonly var sample in trace.Within(from, to))
            {
                var part = trace.Cut(sample, from, to);
                laid.Add(part with { Start = part.Start - shift });
            }
        }

        return new Trace(trace.Channel, laid);
    }

    private static long? FindShift(long day, (long Start, long End) source, bool keepWeekday)
    {
        var noon = DateTime.UnixEpoch.AddSeconds(day + (Day / 2));
        var (first, last) = (YearOf(source.Start) - 1, YearOf(source.End) + 1);
        var shifts = Enumerable.Range(first, last - first + 1)
            .Select(year => (long)(noon.AddYears(year - noon.Year) - noon).TotalSeconds)
            .Select(shift => keepWeekday ? (long)Math.Round((double)shift / Week) * Week : shift)
            .OrderBy(Math.Abs)
            .ToList();

        // Fifty-two weeks fall a day or two short of a year; the neighbouring week closes that seam.
        var seams = keepWeekday && source.End - source.Start >= 52 * Week
            ? shifts.SelectMany(shift => new[] { shift - Week, shift + Week })
            : [];
        var candidates = shifts.Concat(seams).Select(shift => (long?)shift).ToList();
        return candidates.Find(shift => day + shift >= source.Start && day + shift + Day <= source.End)
            ?? candidates.Find(shift => day + shift >= source.Start && day + shift < source.End);
    }

    private static int YearOf(long time) => DateTime.UnixEpoch.AddSeconds(time).Year;
}
