using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Exchange.Node.Meters;

/// <summary>Where a number stands in an MQTT message: at a path in its JSON, or alone.</summary>
internal sealed class PayloadPath
{
    /// <summary>Beyond any meter, and far enough inside <see cref="decimal"/> that no sum overflows.</summary>
    private const decimal Largest = 1e15m;

    private readonly string[] _steps;

    private PayloadPath(string[] steps) => _steps = steps;

    public static PayloadPath Whole { get; } = new([]);

    /// <summary>
    /// Reads <c>a.b[0].c</c>. JSONPath's <c>$</c> and Home Assistant's <c>value_json</c> may stand in front, and a name
    /// may be written <c>['so']</c>.
    /// </summary>
    /// <returns>Null if the text is no path.</returns>
    public static PayloadPath? Parse(string text)
    {
        List<string> steps = [];
        for (var rest = text.AsSpan().Trim("{} "); !rest.IsEmpty;)
        {
            var bracketed = rest[0] == '[';
            rest = bracketed || (rest[0] == '.' && steps.Count > 0) ? rest[1..] : rest;
            var end = bracketed ? rest.IndexOf(']') : rest.IndexOfAny('.', '[');
            var length = end < 0 && !bracketed ? rest.Length : end;
            if (length <= 0 || rest[..length].ContainsAny('|', '*'))
            {
                return null;
            }

            steps.Add(rest[..length].Trim("'\"").ToString());
            rest = rest[(bracketed ? length + 1 : length)..];
        }

        return new PayloadPath([.. steps.Skip(steps is ["$" or "value_json", ..] ? 1 : 0)]);
    }

    /// <summary>
    /// The number; null where there is none. That is common: Home Assistant says <c>unavailable</c>, and a Shelly
    /// sends only what has changed.
    /// </summary>
    public decimal? Find(byte[] payload)
    {
        if (_steps is [])
        {
            return Number(Encoding.UTF8.GetString(payload).Trim().Trim('"'));
        }

        try
        {
            using var document = JsonDocument.Parse(payload);
            JsonElement? found = document.RootElement;
            foreach (var step in _steps)
            {
                found = found is { } parent ? Child(parent, step) : null;
            }

            return found is { ValueKind: JsonValueKind.Number or JsonValueKind.String } ? Number($"{found}") : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    public override string ToString() => string.Join('.', _steps);

    private static JsonElement? Child(JsonElement parent, string step) => parent.ValueKind switch
    {
        JsonValueKind.Object when parent.TryGetProperty(step, out var child) => child,
        JsonValueKind.Array when int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out var index)
            && index < parent.GetArrayLength() => parent[index],
        _ => null,
    };

    private static decimal? Number(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && Math.Abs(number) < Largest
            ? number
            : null;
}
