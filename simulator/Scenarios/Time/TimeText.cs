using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;
using NodaTime.TimeZones;
using static Exchange.Simulator.Scenarios.ClockText;

namespace Exchange.Simulator.Scenarios;

/// <summary>Durations and dates as scenarios spell them.</summary>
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

    public static LocalTime? ParseTimeOfDay(string? text) => ClockText.ParseTimeOfDay(text);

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

    [GeneratedRegex(@"^(?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})"
        + @"(?:[Tt ](?<time>[0-9:.]+) ?(?<offset>[Zz]|UTC|[+-][0-9:]+)?)?$")]
    private static partial Regex DatePattern();
}
