using System.Globalization;
using System.Text.RegularExpressions;

namespace Exchange.Simulator.Scenarios;

/// <summary>Reads a length of time such as <c>90s</c>, <c>1.5 hours</c> or <c>1h30m</c>. A day is 24 hours.</summary>
internal static partial class DurationText
{
    private const int Day = 86_400;

    /// <returns>Null if the text is no duration, or is over <see cref="ScenarioLimits.Years"/>.</returns>
    public static decimal? Seconds(string? text)
    {
        if (text is null || Pattern().Match(text) is not { Success: true } match)
        {
            return text == "0" ? 0 : null;
        }

        decimal? seconds = 0;
        foreach (var (number, unit) in match.Groups["number"].Captures.Zip(match.Groups["unit"].Captures))
        {
            seconds += decimal.Parse(number.Value, CultureInfo.InvariantCulture) * SecondsIn(unit.Value);
        }

        return seconds <= ScenarioLimits.Years * 366m * Day ? seconds : null;
    }

    private static int? SecondsIn(string unit) => unit.ToLowerInvariant() switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "m" or "min" or "mins" or "minute" or "minutes" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
        "d" or "day" or "days" => Day,
        "w" or "week" or "weeks" => 7 * Day,
        "y" or "year" or "years" => 365 * Day,
        _ => null,
    };

    [GeneratedRegex(@"^\+?(?:(?<number>(?>0*[0-9]{1,12})(?:\.[0-9]*)?|\.[0-9]+)\s*(?<unit>[A-Za-z]{1,7}) ?){1,6}$")]
    private static partial Regex Pattern();
}
