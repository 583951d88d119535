using System.Globalization;
using System.Text.RegularExpressions;
using Exchange.Node.OpenAdr;
using Exchange.Rules;

namespace Exchange.Node.Meters;

/// <summary>What a site's devices should do now.</summary>
/// <param name="Until">When the slot ends.</param>
/// <param name="Position">What the node bought from its peers for the slot, less what it sold.</param>
/// <param name="Kilowatts">That as a steady power, kept within the limits of <paramref name="Demand"/>.</param>
/// <param name="Demand">What OpenADR events ask for.</param>
internal sealed record SetPoint(DateTimeOffset Until, Energy Position, decimal Kilowatts, DemandResponse Demand);

/// <summary>A message to a device, with <c>{fields}</c> that a <see cref="SetPoint"/> fills in.</summary>
internal sealed partial class PayloadTemplate(string text)
{
    private const string Json = """{"until":"{until}","kwh":{kwh},"kw":{kw},"shed":{shed},"""
        + "\"import_limit_kw\":{import_limit_kw},\"export_limit_kw\":{export_limit_kw}}";

    private static readonly Dictionary<string, Func<SetPoint, string>> s_fields = new()
    {
        ["kw"] = point => Show(point.Kilowatts),
        ["w"] = point => Show(Math.Round(point.Kilowatts * 1000)),
        ["kwh"] = point => Show(point.Position.KilowattHours),
        ["until"] = point => point.Until.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        ["shed"] = point => Show(point.Demand.Shed),
        ["relay"] = point => point.Demand.Shed > 0 ? "off" : "on",
        ["import_limit_kw"] = point => Show(point.Demand.ImportLimit),
        ["export_limit_kw"] = point => Show(point.Demand.ExportLimit),
    };

    public static string Fields => string.Join(", ", s_fields.Keys.Select(name => $"{{{name}}}"));

    /// <returns>Null if it has no field, or one that does not exist.</returns>
    public static PayloadTemplate? Parse(string text) =>
        text.Equals("json", StringComparison.OrdinalIgnoreCase) ? new(Json)
        : Field().Matches(text) is { Count: > 0 } used && used.All(field => s_fields.ContainsKey(field.Groups[1].Value))
            ? new(text)
            : null;

    public string Fill(SetPoint point) => Field().Replace(text, field => s_fields[field.Groups[1].Value](point));

    private static string Show(decimal? number) => number?.ToString("0.###", CultureInfo.InvariantCulture) ?? "null";

    [GeneratedRegex(@"\{(\w+)\}")]
    private static partial Regex Field();
}
