using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;
using NodaTime.TimeZones;

namespace Exchange.Simulator.Scenarios;

/// <summary>Durations, dates, times of day and zones as scenarios spell them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class TimeText
{
    private const int Day = NodaConstants.SecondsPerDay;
    private const int FirstYear = 1900;
    private const int LastYear = 2200;

    /// <summary>Null unless the text is a whole number of seconds within the limit. A day is 24 hours.</summary>
    public static Duration? ParseDuration(string? text) =>
        DurationText.Seconds(text) is { } seconds && decimal.IsInteger(seconds)
            ? Duration.FromSeconds((long)seconds)
            : null;

    /// <summary>The shortest spelling in one unit, such as <c>90m</c>.</summary>
    public static string Show(Duration duration) => (long)duration.TotalSeconds switch
    {
        var seconds when seconds != 0 && seconds % Day == 0 => $"{seconds / Day}d",
        var seconds when seconds % 3600 == 0 => $"{seconds / 3600}h",
        var seconds when seconds % 60 == 0 => $"{seconds / 60}m",
        var seconds => $"{seconds}s",
    };

    public static string Show(Instant instant, DateTimeZone zone) =>
        instant.InZone(zone).ToString("uuuu-MM-dd'T'HH:mm", CultureInfo.InvariantCulture);

    public static LocalTime? ParseTimeOfDay(string? text)
    {
        if (text is null || TimePattern().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var second = (Part(match, "hour") * 3600) + (Part(match, "minute") * 60) + Part(match, "second");
        return second <= Day ? LocalTime.FromSecondsSinceMidnight(second % Day) : null;
    }

    internal static Instant ReadDate(Setting setting, string expected)
    {
        var match = DatePattern().Match(InIsoOrder(setting.Text ?? ""));
        var (year, month, day) = (Part(match, "year"), Part(match, "month"), Part(match, "day"));
        var time = match.Groups["time"].Success ? ParseTimeOfDay(match.Groups["time"].Value) : LocalTime.Midnight;
        if (!match.Success || time is null)
        {
            throw setting.Expected(expected);
        }

        if (year is < FirstYear or > LastYear || month is < 1 or > 12 || day < 1
            || day > DateTime.DaysInMonth(year, month))
        {
            throw setting.Expected($"a day of the calendar from {FirstYear} to {LastYear}, as year-month-day");
        }

        var endOfDay = match.Groups["time"].Value.StartsWith("24", StringComparison.Ordinal);
        var local = new LocalDate(year, month, day).PlusDays(endOfDay ? 1 : 0) + time.Value;
        var zone = match.Groups["offset"].Success
            ? FixedZone(match.Groups["offset"].Value) ?? throw setting.Expected(expected)
            : setting.Context.TimeZone;
        var mapping = zone.MapLocal(local);
        if (mapping.Count != 1)
        {
            setting.Warn(mapping.Count == 0
                ? $"The clocks skip {setting.Text} in {zone.Id}; the time as far after the change is used."
                : $"{setting.Text} comes twice in {zone.Id}; the first is used. Add an offset to choose.");
        }

        return Resolvers.LenientResolver(mapping).ToInstant();
    }

    internal static DateTimeZone ReadZone(Setting setting)
    {
        var name = Kind.Text.Read(setting);
        if (FixedZone(name) is { } zone)
        {
            return zone;
        }

        var zones = DateTimeZoneProviders.Tzdb;
        var plain = name.Replace(' ', '_');
        var id = zones.Ids.FirstOrDefault(id => id.Equals(plain, StringComparison.OrdinalIgnoreCase));
        if (id is not null)
        {
            return zones[id];
        }

        var nearest = zones.Ids.FirstOrDefault(id => id.EndsWith($"/{plain}", StringComparison.OrdinalIgnoreCase))
            ?? Spelling.Nearest(plain, zones.Ids.Where(id => id.Contains('/')));
        throw setting.Error(
            $"Unknown time zone '{Spelling.Short(name)}'.",
            nearest is null
                ? "Use a name such as Europe/Berlin, or an offset such as +01:00."
                : $"Did you mean '{nearest}'?");
    }

    /// <summary>Respells a date with only one reading, such as <c>1 June 2026</c> or <c>01.06.2026</c>.</summary>
    private static string InIsoOrder(string text)
    {
        if (DatePattern().IsMatch(text) || !Files.StampParser.TryParse(text, out var stamp) || stamp.IsNumber
            || stamp is not { Date: var (first, _, third), Offset: null, Clock: null or < Day }
            || Math.Max(first, third) < FirstYear || text.Contains('/'))
        {
            return text;
        }

        return (!stamp.IsOpen || text.Split(' ')[0].Contains('.'))
            && stamp.Midnight(Files.DateOrder.DayFirst) is { } midnight
            ? DateTime.UnixEpoch.AddSeconds(midnight + (stamp.Clock ?? 0)).ToString("s", CultureInfo.InvariantCulture)
            : text;
    }

    private static DateTimeZone? FixedZone(string text)
    {
        if (text.ToUpperInvariant() is "Z" or "UTC")
        {
            return DateTimeZone.Utc;
        }

        var match = OffsetPattern().Match(text);
        var seconds = (Part(match, "hour") * 3600) + (Part(match, "minute") * 60);
        return match.Success && seconds <= Offset.MaxValue.Seconds
            ? DateTimeZone.ForOffset(Offset.FromSeconds(match.Groups["sign"].Value == "-" ? -seconds : seconds))
            : null;
    }

    private static int Part(Match match, string name) =>
        match.Groups[name] is { Success: true } group ? int.Parse(group.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(@"^(?<hour>[0-9]{1,2}):(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9])(?:\.0+)?)?$")]
    private static partial Regex TimePattern();

    [GeneratedRegex(@"^(?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})"
        + @"(?:[Tt ](?<time>[0-9:.]+) ?(?<offset>[Zz]|UTC|[+-][0-9:]+)?)?$")]
    private static partial Regex DatePattern();

    [GeneratedRegex(@"^(?:UTC|GMT)?(?<sign>[+-])(?<hour>[0-9]{1,2})(?::?(?<minute>[0-5][0-9]))?$")]
    private static partial Regex OffsetPattern();
}
