using System.Globalization;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using NodaTime;
using NodaTime.Text;

namespace Exchange.Wallet.Markets;

/// <summary>
/// What slots mean in dates and times: on a scenario's calendar if there is one, else on the chain's clock.
/// </summary>
public sealed class MarketCalendar(Deployment deployment, Schedule schedule, MarketRules rules)
{
    private static readonly string[] s_spellings =
    [
        "uuuuMMdd", "uuuu-M-d", "uuuu-M-d'T'H:mm", "uuuu-M-d'T'H:mm:ss;FFFFFFFFF", "uuuu-M-d H:mm",
        "uuuu-M-d H:mm:ss;FFFFFFFFF",
    ];

    private static readonly long s_end = Instant.FromUtc(9999, 1, 1, 0, 0).ToUnixTimeSeconds();

    private readonly long _origin = deployment.Start?.ToUnixTimeSeconds() ?? schedule.Origin;
    private readonly int _slotSeconds = deployment.Start is null ? schedule.SlotLength : rules.SlotSeconds;

    public DateTimeZone Zone { get; } = DateTimeZoneProviders.Tzdb.GetZoneOrNull(deployment.Timezone)
        ?? DateTimeZone.Utc;

    /// <summary>The Unix time at which slot 0 starts, and the seconds from one slot's start to the next.</summary>
    internal (long Origin, int SlotSeconds) Grid => (_origin, _slotSeconds);

    /// <summary>A slot's start in UTC, as JSON and CSV give it.</summary>
    public string Utc(Slot slot) => InstantPattern.General.Format(Start(slot));

    /// <summary>A slot's start on the local clock, for people.</summary>
    public string Local(Slot slot) => Start(slot).InZone(Zone)
        .ToString(
            _slotSeconds % 60 == 0 && _origin % 60 == 0 ? "uuuu-MM-dd HH:mm" : "uuuu-MM-dd HH:mm:ss",
            CultureInfo.InvariantCulture);

    public string Describe(Slot slot) => $"slot {slot} ({Local(slot)})";

    /// <summary>Reads an end of a period. Any time before the market began stands for its first slot.</summary>
    public Slot ParseBound(string text, string place) => Reachable(Math.Max(0, NumberOf(text, place)), text, place);

    /// <summary>Reads a slot's number, or a date or time that falls in a slot.</summary>
    public Slot Parse(string text, string place) => NumberOf(text, place) is >= 0 and var number
        ? Reachable(number, text, place)
        : throw new BadInputException($"{text} is before the market's first slot, {Local(default)}.", file: place);

    /// <summary>A time of the chain as seconds of delivery since the start of slot 0.</summary>
    internal long SecondAt(long chainTime) => (chainTime - schedule.Origin) * rules.SlotSeconds / schedule.SlotLength;

    /// <summary>Reads "now", a time of today, or a date and time, as <see cref="SecondAt"/> counts.</summary>
    internal long ParseSecond(string text, string place, long chainTime)
    {
        var now = SecondAt(chainTime);
        var time = text == "now"
            ? InstantOf(now)
            : TimeOf(text) ?? TimeOf($"{DescribeSecond(now).Split(' ')[0]} {text}");
        return time is { } found
            ? (found.ToUnixTimeSeconds() - _origin) * rules.SlotSeconds / _slotSeconds
            : throw new BadInputException(
                $"\"{text}\" is not a time.", "Write it as now, 18:20, 18:20:30 or 2026-06-01T18:20.", place);
    }

    internal string DescribeSecond(long second) =>
        InstantOf(second).InZone(Zone).ToString("uuuu-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    private Instant InstantOf(long second) =>
        Instant.FromUnixTimeSeconds(_origin + (second * _slotSeconds / rules.SlotSeconds));

    /// <summary>Members can agree on a slot beyond the calendar's end, which then stands for it.</summary>
    internal Instant Start(Slot slot) =>
        Instant.FromUnixTimeSeconds(Math.Min(s_end, _origin + ((long)slot.Number * _slotSeconds)));

    private long NumberOf(string text, string place)
    {
        // 20260601 is a date, unless slots are so short that a market could count that far.
        var isNumber = long.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        if (isNumber && _slotSeconds < 60)
        {
            return number;
        }

        if (TimeOf(text.Trim()) is { } time)
        {
            return (long)Math.Floor((time.ToUnixTimeSeconds() - _origin) / (double)_slotSeconds);
        }

        return isNumber
            ? number
            : throw new BadInputException(
                $"\"{text}\" is neither a slot nor a date.", "Write it as 12, 2026-06-01 or 2026-06-01T18:00.", place);
    }

    private Slot Reachable(long number, string text, string place) =>
        number <= Math.Min(int.MaxValue / 2, TimeSpan.FromDays(365_000).TotalSeconds / _slotSeconds)
            ? new Slot((int)number)
            : throw new BadInputException($"{text} lies beyond any slot that the market can reach.", file: place);

    private Instant? TimeOf(string text)
    {
        foreach (var spelling in s_spellings)
        {
            if (LocalDateTimePattern.CreateWithInvariantCulture(spelling).Parse(text) is { Success: true } local)
            {
                return local.Value.InZoneLeniently(Zone).ToInstant();
            }

            var withOffset = OffsetDateTimePattern.CreateWithInvariantCulture(spelling + "o<G>");
            if (withOffset.Parse(text) is { Success: true } exact)
            {
                return exact.Value.ToInstant();
            }
        }

        return null;
    }
}
