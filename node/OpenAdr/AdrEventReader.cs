using System.Globalization;
using System.Text.Json;
using Exchange.Rules;
using NodaTime.Text;

namespace Exchange.Node.OpenAdr;

/// <summary>
/// Reads an event of OpenADR 3.0 or 3.1 from its JSON. Payloads that the market has no use for are left out.
/// </summary>
internal sealed class AdrEventReader
{
    /// <summary>The last second of the year 9999. The standard writes "for ever" as <c>P9999Y</c>.</summary>
    private const long Never = 253_402_300_799;
    private const long Beginning = -62_135_596_800;
    private const decimal MostKilowatts = 1e9m;

    private static readonly Dictionary<string, AdrSignal> s_signals = new(StringComparer.OrdinalIgnoreCase)
    {
        ["PRICE"] = AdrSignal.ImportPrice,
        ["EXPORT_PRICE"] = AdrSignal.ExportPrice,
        ["SIMPLE"] = AdrSignal.Shed,
        ["IMPORT_CAPACITY_LIMIT"] = AdrSignal.ImportLimit,
        ["EXPORT_CAPACITY_LIMIT"] = AdrSignal.ExportLimit,
    };

    private static readonly Dictionary<string, int> s_alerts = new(StringComparer.OrdinalIgnoreCase)
    {
        ["ALERT_FLEX_ALERT"] = 1,
        ["ALERT_GRID_EMERGENCY"] = 3,
        ["ALERT_BLACK_START"] = 3,
    };

    private readonly string _name;
    private readonly string _source;

    private AdrEventReader(string name, string source) => (_name, _source) = (name, source);

    /// <exception cref="BadInputException">It is not an event, or its times or values cannot be understood.</exception>
    public static AdrEvent Read(JsonElement json, string source) =>
        new AdrEventReader(Text(json, "eventName") ?? Text(json, "id") ?? "with no name", source).Read(json);

    /// <summary>A field as text; null if it is absent or null.</summary>
    public static string? Text(JsonElement? json, string name) => Field(json, name)?.ToString();

    private static JsonElement? Field(JsonElement? json, string name) =>
        json is { ValueKind: JsonValueKind.Object } parent
        && parent.TryGetProperty(name, out var field) && field.ValueKind != JsonValueKind.Null
            ? field
            : null;

    private AdrEvent Read(JsonElement json)
    {
        if (Field(json, "intervals") is null && Field(json, "programID") is null)
        {
            throw new BadInputException("This is not an OpenADR 3 event: it has no 'intervals'.", file: _source);
        }

        var usual = Field(json, "intervalPeriod");
        List<AdrInterval> intervals = [];
        var (next, first, last) = (StartOf(usual), Never, Beginning);
        foreach (var interval in List(json, "intervals"))
        {
            // An interval with no start, or with the beginning of time, follows the one before.
            var period = Field(interval, "intervalPeriod");
            var own = StartOf(period);
            var start = (own == Beginning ? next ?? own : own ?? next) ?? throw Fault("an interval has no start");
            var end = After(start, Text(period, "duration") ?? Text(usual, "duration"));
            intervals.AddRange(List(interval, "payloads").SelectMany(payload => ReadPayload(payload, start, end)));
            (next, first, last) = (end, Math.Min(first, start), Math.Max(last, end));
        }

        var priority =
            Text(json, "priority") is { } rank ? (long)Number(rank, "priority", 0, int.MaxValue) : long.MaxValue;
        var until = Text(json, "duration") is { } life && intervals.Count > 0 ? After(first, life) : last;
        return new AdrEvent(_name, priority, intervals, first, last - first, until) { Currencies = ReadUnits(json) };
    }

    private IEnumerable<AdrInterval> ReadPayload(JsonElement payload, long start, long end)
    {
        var type = Text(payload, "type") ?? throw Fault("a payload has no type");
        if (s_alerts.TryGetValue(type, out var level))
        {
            return [new AdrInterval(AdrSignal.Alert, start, end, level)];
        }

        if (!s_signals.TryGetValue(type, out var signal))
        {
            return [];
        }

        var (least, most) = signal switch
        {
            AdrSignal.Shed => (0, 3),
            AdrSignal.ImportLimit or AdrSignal.ExportLimit => (0, MostKilowatts),
            _ => (-Price.Limit.PerKilowattHour, Price.Limit.PerKilowattHour),
        };

        // Several values share the interval evenly.
        var values = List(payload, "values") is { Length: > 0 } given ? given : throw Fault($"a {type} has no value");
        return values.Select(
            (value, i) => new AdrInterval(signal, Edge(i), Edge(i + 1), Number($"{value}", type, least, most)));

        long Edge(int index) => start + ((end - start) * index / values.Length);
    }

    /// <returns>The currencies of its prices.</returns>
    private List<string> ReadUnits(JsonElement json)
    {
        List<string> currencies = [];
        foreach (var descriptor in List(json, "payloadDescriptors"))
        {
            var type = Text(descriptor, "payloadType") ?? "";
            if (!s_signals.TryGetValue(type, out var signal) || signal == AdrSignal.Shed)
            {
                continue;
            }

            var expected = signal is AdrSignal.ImportPrice or AdrSignal.ExportPrice ? "KWH" : "KW";
            if (Text(descriptor, "units") is { } units && !units.Equals(expected, StringComparison.OrdinalIgnoreCase))
            {
                throw Fault($"its {type} is in {units}, and only {expected} is understood");
            }

            if (expected == "KWH" && Text(descriptor, "currency") is { } currency)
            {
                currencies.Add(currency);
            }
        }

        return currencies;
    }

    private long? StartOf(JsonElement? period) => Text(period, "start") switch
    {
        null => null,
        var text when text.StartsWith("0001-01-01", StringComparison.Ordinal) => Beginning,
        var text when OffsetDateTimePattern.ExtendedIso.Parse(text.ToUpperInvariant().Replace(' ', 'T'))
            is { Success: true } time => time.Value.ToInstant().ToUnixTimeSeconds(),
        var text => throw Fault($"'{text}' is not a time with an offset, such as 2026-06-01T18:00:00Z"),
    };

    private long After(long start, string? duration)
    {
        var parsed = PeriodPattern.NormalizingIso.Parse(duration ?? throw Fault("an interval has no duration"));
        if (!parsed.Success || duration.Contains('-'))
        {
            throw Fault($"'{duration}' is not a duration such as PT15M");
        }

        try
        {
            var from = NodaTime.Instant.FromUnixTimeSeconds(start).InUtc().LocalDateTime;
            return from.Plus(parsed.Value).InUtc().ToInstant().ToUnixTimeSeconds();
        }
        catch (Exception error) when (error is OverflowException or ArgumentOutOfRangeException)
        {
            return Never;
        }
    }

    private decimal Number(string text, string what, decimal least, decimal most) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && number >= least && number <= most
            ? number
            : throw Fault(FormattableString.Invariant($"its {what} '{text}' is not a number from {least} to {most}"));

    private JsonElement[] List(JsonElement json, string name) => Field(json, name) switch
    {
        null => [],
        { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray()],
        _ => throw Fault($"'{name}' is not a list"),
    };

    private BadInputException Fault(string cause) => new($"In the event {_name}, {cause}.", file: _source);
}
