using System.Globalization;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// A series by the local clock and calendar. A map goes from times of day, from days of the week or from seasons to
/// further series, so they nest: <c>{jun-sep: {weekdays: {"00:00": 0.2, "16:00": 0.5}, else: 0.2}, else: 0.25}</c>.
/// </summary>
internal sealed class ScheduleSeries : Series
{
    private const int Day = NodaConstants.SecondsPerDay;
    private const int LeapYear = 2024;
    private const string Otherwise = "else";

    private static readonly string[] s_days = CultureInfo.InvariantCulture.DateTimeFormat.DayNames;
    private static readonly string[] s_months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames[..12];

    private readonly Cycle _cycle;
    private readonly int[] _starts;
    private readonly Series[] _parts;

    private ScheduleSeries(Calendar calendar, Cycle cycle, int[] starts, Series[] parts)
        : base(calendar) => (_cycle, _starts, _parts) = (cycle, starts, parts);

    private enum Cycle
    {
        Clock,
        Week,
        Year,
    }

    public override double Min => _parts.Distinct().Min(part => part.Min);

    public override double Max => _parts.Distinct().Max(part => part.Max);

    public static Series Read(Setting setting, Kind<Series> part)
    {
        var entries = ((YamlMap)setting.Value).Entries;
        if (entries.Count == 0)
        {
            throw setting.Error("The map is empty.", "Give times of day, as in {\"00:00\": 0.10, \"17:00\": 0.40}.");
        }

        if (entries[0].Key.Split('-', '–') is [var from, _] && ClockText.ParseTimeOfDay(from.Trim()) is not null)
        {
            throw setting.Error(
                $"'{Spelling.Short(entries[0].Key)}' is a range of times.",
                $"Give only its start, \"{from.Trim()}\": each value holds until the next one starts.");
        }

        return ClockText.ParseTimeOfDay(entries[0].Key) is null
            ? ReadDays(setting, entries, part)
            : ReadClock(setting, entries, part);
    }

    public override double At(long second, out long until)
    {
        var time = Calendar.SecondOfDay(second);
        var (index, end) = (0, Day);
        if (_cycle == Cycle.Clock)
        {
            var next = 0;
            while (next < _starts.Length && _starts[next] <= time)
            {
                next++;
            }

            // Before the day's first entry, the last one of the day before still holds.
            index = (next == 0 ? _starts.Length : next) - 1;
            end = next < _starts.Length ? _starts[next] : Day;
        }
        else
        {
            var date = Calendar.DateAt(second);
            index = _cycle == Cycle.Week ? (int)date.DayOfWeek : DayOfYear(date.Month, date.Day);
        }

        var value = _parts[index].At(second, out until);
        until = Math.Min(until, Math.Min(second + end - time, Calendar.NextClockChange(second)));
        return value;
    }

    private static ScheduleSeries ReadClock(Setting setting, IReadOnlyList<YamlEntry> entries, Kind<Series> part)
    {
        var parts = new SortedList<int, Series>();
        foreach (var entry in entries)
        {
            var key = setting.Child(entry.Key, new YamlText(entry.Origin, entry.Key));
            var second = (int)(ClockText.TimeOfDay.Read(key).TickOfDay / NodaConstants.TicksPerSecond);
            if (!parts.TryAdd(second, part.Read(setting.Child(entry.Key, entry.Value))))
            {
                throw key.Error("This time of day is given twice.");
            }
        }

        return new ScheduleSeries(setting.Context.Calendar, Cycle.Clock, [.. parts.Keys], [.. parts.Values]);
    }

    private static ScheduleSeries ReadDays(Setting setting, IReadOnlyList<YamlEntry> entries, Kind<Series> part)
    {
        var named = entries.Where(entry => entry.Key != Otherwise).ToList();
        var cycle = named.Count > 0 && DaysOf(named[0].Key, Cycle.Week) is null ? Cycle.Year : Cycle.Week;
        var parts = new Series?[cycle == Cycle.Week ? 7 : 366];
        foreach (var entry in named)
        {
            var days = DaysOf(entry.Key, cycle) ?? throw setting.ErrorAt(
                entry.Origin,
                $"Unknown key '{Spelling.Short(entry.Key)}'.",
                "A series' map holds times of day (\"17:00\"), or days (weekdays, sat-sun), or seasons (jun-sep, "
                + "nov 15-mar 31), one sort at a level; or else 'file'.");
            var value = part.Read(setting.Child(entry.Key, entry.Value));
            foreach (var day in days)
            {
                parts[day] = parts[day] is null
                    ? value
                    : throw setting.ErrorAt(entry.Origin, $"{NameOf(day, cycle)} is given twice.", null);
            }
        }

        var rest = ((YamlMap)setting.Value).Find(Otherwise) is { } other
            ? part.Read(setting.Child(Otherwise, other))
            : null;
        if (cycle == Cycle.Year)
        {
            parts[DayOfYear(2, 29)] ??= parts[DayOfYear(2, 28)];
        }

        if (rest is null && Array.IndexOf(parts, null) is >= 0 and var missing)
        {
            throw setting.Error($"{NameOf(missing, cycle)} has no value.", $"Add it, or '{Otherwise}'.");
        }

        return new ScheduleSeries(
            setting.Context.Calendar, cycle, [], Array.ConvertAll(parts, value => value ?? rest!));
    }

    /// <summary>The days that a key such as <c>mon-thu, sun</c> covers. A range may run over the cycle's end.</summary>
    private static HashSet<int>? DaysOf(string key, Cycle cycle)
    {
        var days = new HashSet<int>();
        var length = cycle == Cycle.Week ? 7 : 366;
        foreach (var range in key.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries))
        {
            var spelled = range switch
            {
                "weekdays" or "weekday" => "mon-fri",
                "weekends" or "weekend" => "sat-sun",
                _ => range,
            };
            var ends = spelled.Split('-', 2, StringSplitOptions.TrimEntries);
            if (DayOf(ends[0], cycle, last: false) is not { } first
                || DayOf(ends[^1], cycle, last: true) is not { } last)
            {
                return null;
            }

            days.UnionWith(Enumerable.Range(first, ((last - first + length) % length) + 1).Select(day => day % length));
        }

        return days;
    }

    private static int? DayOf(string text, Cycle cycle, bool last)
    {
        var words = text.Split(' ', 2, StringSplitOptions.TrimEntries);
        var index = words[0].Length < 3 ? -1 : Array.FindIndex(
            cycle == Cycle.Week ? s_days : s_months,
            name => name.StartsWith(words[0], StringComparison.OrdinalIgnoreCase));
        if (index < 0 || cycle == Cycle.Week)
        {
            return index >= 0 && words.Length == 1 ? index : null;
        }

        var length = DateTime.DaysInMonth(LeapYear, index + 1);
        var day = last ? length : 1;
        var valid = words.Length == 1 || int.TryParse(words[1], CultureInfo.InvariantCulture, out day);
        return valid && day >= 1 && day <= length ? DayOfYear(index + 1, day) : null;
    }

    private static int DayOfYear(int month, int day) => new DateOnly(LeapYear, month, day).DayOfYear - 1;

    private static string NameOf(int day, Cycle cycle) => cycle == Cycle.Week
        ? s_days[day]
        : new DateOnly(LeapYear, 1, 1).AddDays(day).ToString("MMMM d", CultureInfo.InvariantCulture);
}
