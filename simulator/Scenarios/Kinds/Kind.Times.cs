using NodaTime;

namespace Exchange.Simulator.Scenarios;

public static partial class Kind
{
    /// <summary>Whole seconds, written as <c>90s</c>, <c>15m</c>, <c>1h30m</c> or <c>7d</c>. It may be zero.</summary>
    public static Kind<Duration> Duration => new(
        setting => TimeText.ParseDuration(setting.Text) ?? throw setting.Expected(
            $"a duration in whole seconds, up to {ScenarioLimits.Years} years", "Write it as 90s, 15m, 1h30m or 7d."),
        () => new() { ["type"] = "string", ["pattern"] = "^\\s*[0-9.]", [SchemaParts.Kind] = "duration" });

    /// <summary>A time on the clock. <c>24:00</c> is midnight.</summary>
    public static Kind<LocalTime> TimeOfDay => ClockText.TimeOfDay;

    /// <summary>An offset from the start, or a local date and time. It may lie outside the run.</summary>
    public static Kind<Instant> At => new(
        setting => TimeText.ParseDuration(setting.Text) is { } offset
            ? setting.Context.Calendar.Start + offset
            : TimeText.ReadDate(setting, "an offset such as 18h, or a date and time such as 2026-06-01T18:00"),
        () => SchemaParts.Typed("string", "at"));

    /// <summary>A date and time, local unless it has an offset.</summary>
    public static Kind<Instant> Date => new(
        setting => TimeText.ReadDate(setting, "a date and time such as 2026-06-01T00:00"),
        () => SchemaParts.Typed("string", "date"));

    public static Kind<DateTimeZone> TimeZone => ClockText.TimeZone;

    public static Kind<Duration> DurationBetween(string least, string most) => Duration.Select((value, setting) =>
        value >= TimeText.ParseDuration(least) && value <= TimeText.ParseDuration(most)
            ? value
            : throw setting.Expected($"a duration from {least} to {most}"));
}
