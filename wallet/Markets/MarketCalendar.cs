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
        ["uuuu-MM-dd", "uuuu-MM-dd'T'HH:mm", "uuuu-MM-dd'T'HH:mm:ss", "uuuu-MM-dd HH:mm", "uuuu-MM-dd HH:mm:ss"];

    private static readonly long s_end = Instant.FromUtc(9999, 1, 1, 0, 0).ToUnixTimeSeconds();

    private readonly long _origin = deployment.Start?.ToUnixTimeSeconds() ?? schedule.Origin;
    private readonly int _slotSeconds = deployment.Start is null ? schedule.SlotLength : rules.SlotSeconds;

    public DateTimeZone Zone { get; } = DateTimeZoneProviders.Tzdb.GetZoneOrNull(deployment.Timezone)
        ?? DateTimeZone.Utc;

    /// <summary>A slot's start in UTC, as JSON and CSV give it.</summary>
    public string Utc(Slot slot) => InstantPattern.General.Format(Start(slot));

    /// <summary>A slot's start on the local clock, for people.</summary>
    public string Local(Slot slot) => Start(slot).InZone(Zone)
        .ToString(
            _slotSeconds % 60 == 0 && _origin % 60 == 0 ? "uuuu-MM-dd HH:mm" : "uuuu-MM-dd HH:mm:ss",
            CultureInfo.InvariantCulture);

    public string Describe(Slot slot) => $"slot {slot} ({Local(slot)})";

    /// <summary>Reads a slot's number, or a date or time, which stands for the slot in which it falls.</summary>
    public Slot Parse(string text, string place)
    {
        text = text.Trim();
        var number = long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var given)
            ? given
            : Math.Max(0, (ParseTime(text, place).ToUnixTimeSeconds() - _origin) / _slotSeconds);
        return number <= Math.Min(int.MaxValue / 2, TimeSpan.FromDays(365_000).TotalSeconds / _slotSeconds)
            ? new Slot((int)number)
            : throw new BadInputException($"{text} lies beyond any slot that the market can reach.", file: place);
    }

    /// <summary>Members can agree on a slot beyond the calendar's end, which then stands for it.</summary>
    private Instant Start(Slot slot) =>
        Instant.FromUnixTimeSeconds(Math.Min(s_end, _origin + ((long)slot.Number * _slotSeconds)));

    private Instant ParseTime(string text, string place)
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

        throw new BadInputException(
            $"\"{text}\" is neither a slot nor a date.", "Write it as 12, 2026-06-01 or 2026-06-01T18:00.", place);
    }
}
