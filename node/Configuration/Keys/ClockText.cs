using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>Times of day and time zones as a scenario or a node's file spells them.</summary>
internal static partial class ClockText
{
    private const int Day = NodaConstants.SecondsPerDay;

    public static Kind<LocalTime> TimeOfDay => new(
        setting => ParseTimeOfDay(setting.Text) ?? throw setting.Expected("a time of day such as \"17:30\""),
        () => new() { ["type"] = "string", ["pattern"] = "^[0-9]{1,2}:[0-9]{2}", [SchemaParts.Kind] = "time" });

    public static Kind<DateTimeZone> TimeZone => new(ReadZone, () => SchemaParts.Typed("string", "timezone"));

    public static LocalTime? ParseTimeOfDay(string? text)
    {
        if (text is null || TimePattern().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var second = (Part(match, "hour") * 3600) + (Part(match, "minute") * 60) + Part(match, "second");
        return second <= Day ? LocalTime.FromSecondsSinceMidnight(second % Day) : null;
    }

    public static DateTimeZone? FixedZone(string text)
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

    public static int Part(Match match, string name) =>
        match.Groups[name] is { Success: true } group ? int.Parse(group.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static DateTimeZone ReadZone(Setting setting)
    {
        var name = BasicKind.Text.Read(setting);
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

    [GeneratedRegex(@"^(?<hour>[0-9]{1,2}):(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9])(?:\.0+)?)?$")]
    private static partial Regex TimePattern();

    [GeneratedRegex(@"^(?:UTC|GMT)?(?<sign>[+-])(?<hour>[0-9]{1,2})(?::?(?<minute>[0-5][0-9]))?$")]
    private static partial Regex OffsetPattern();
}
