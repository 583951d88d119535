using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// The kinds of value that scenarios and a node's file have in common. The simulator's public <c>Kind</c> offers these,
/// and adds those that need a scenario: dates, series, data files and names of participants.
/// </summary>
internal static partial class BasicKind
{
    public const decimal LargestPrice = 10_000_000;

    private const string AsFraction = "Write a share as a fraction: 0.2 for 20 %.";

    public static Kind<string> Text => new(
        setting => setting.Text is { Length: > 0 } text ? text : throw setting.Expected("text"),
        () => new() { ["type"] = new JsonArray("string", "number"), [SchemaParts.Kind] = "text" });

    /// <summary>What a participant, zone, device or charge is called.</summary>
    public static Kind<string> Name => Text.Select((name, setting) =>
        name.Length <= ScenarioLimits.NameLength && !name.Any(char.IsControl)
            ? name
            : throw setting.Expected($"a name of at most {ScenarioLimits.NameLength} printable characters"));

    public static Kind<bool> Flag => new(
        setting => ParseFlag(setting.Text) ?? throw setting.Expected("true or false"),
        () => SchemaParts.Typed("boolean", "flag"));

    /// <summary>A price per kWh, of either sign.</summary>
    public static Kind<Price> Price => Exact(-LargestPrice, LargestPrice).Select(ToPrice);

    /// <summary>A price per kWh that is never negative.</summary>
    public static Kind<Price> Fee => Exact(0, LargestPrice).Select(ToPrice);

    public static Kind<double> Number(double min, double max) => new(
        setting => ReadNumber(setting, min, max),
        () => SchemaParts.Ranged("number", min, max));

    /// <summary>A number above zero.</summary>
    public static Kind<double> Positive(double max) => new(
        setting => TryNumber(setting.Text, out var value) && value > 0 && value <= max
            ? value
            : throw setting.Expected($"a number above 0 and up to {Show(max)}", NumberRemedy(setting, 0, max)),
        () => new()
        {
            ["type"] = "number",
            ["exclusiveMinimum"] = 0,
            ["maximum"] = max,
            [SchemaParts.Kind] = "number",
        });

    /// <summary>A number with every decimal digit kept.</summary>
    public static Kind<decimal> Exact(decimal min, decimal max) => new(
        setting => TryExact(setting.Text, out var value) && value >= min && value <= max
            ? value
            : throw OutOfRange(setting, "a number", (double)min, (double)max),
        () => SchemaParts.Ranged("number", (double)min, (double)max));

    public static Kind<int> Whole(int min, int max) => new(
        setting => TryExact(setting.Text, out var value) && value >= min && value <= max && decimal.IsInteger(value)
            ? (int)value
            : throw OutOfRange(setting, "a whole number", min, max),
        () => SchemaParts.Ranged("integer", min, max));

    /// <summary>One of some words, in any letter case and with '_' or ' ' for '-'.</summary>
    public static Kind<string> Choice(params string[] words) => new(
        setting =>
        {
            var text = setting.Text ?? throw setting.Expected($"one of: {string.Join(", ", words)}");
            return words.FirstOrDefault(word => Plain(word) == Plain(text))
                ?? throw setting.Error($"Unknown value '{Spelling.Short(text)}'.", Spelling.Suggest(text, words));
        },
        () => new()
        {
            ["type"] = "string",
            ["enum"] = new JsonArray([.. words.Select(word => (JsonNode)word)]),
            [SchemaParts.Kind] = "choice",
        });

    /// <summary>A member of an enum, spelled in <c>kebab-case</c>.</summary>
    public static Kind<T> Choice<T>()
        where T : struct, Enum
    {
        var words = Array.ConvertAll(Enum.GetNames<T>(), JsonNamingPolicy.KebabCaseLower.ConvertName);
        return Choice(words).Select(word => Enum.GetValues<T>()[Array.IndexOf(words, word)]);
    }

    /// <summary>Text that <paramref name="parse"/> understands. It returns null for any other.</summary>
    public static Kind<T> Parsed<T>(string expected, Func<string, T?> parse)
        where T : class => Text.Select((text, setting) => parse(text) ?? throw setting.Expected(expected));

    public static bool TryNumber(string? text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static double ReadNumber(Setting setting, double min, double max) =>
        TryNumber(setting.Text, out var value) && value >= min && value <= max
            ? value
            : throw OutOfRange(setting, "a number", min, max);

    public static string Show(double value) => value.ToString("0.######", CultureInfo.InvariantCulture);

    public static bool TryExact(string? text, out decimal value) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    private static bool? ParseFlag(string? text) => text?.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => null,
    };

    // A node signs its prices with real money behind them, so only a scenario's prices may be rounded.
    private static Price ToPrice(decimal price, Setting setting) =>
        setting.Context.IsNodeFile && Math.Round(price, 6) != price
            ? throw setting.Expected("a price with at most six decimals")
            : Rules.Price.FromPerKilowattHour(price);

    private static BadInputException OutOfRange(Setting setting, string what, double min, double max) =>
        setting.Expected($"{what} from {Show(min)} to {Show(max)}", NumberRemedy(setting, min, max));

    private static string? NumberRemedy(Setting setting, double min, double max) => setting.Text switch
    {
        null => null,
        ['-', ..] when min == 0 && TryNumber(setting.Text, out _) => "It cannot be negative.",
        var text when TryNumber(text, out var number) => max == 1 && number is >= 2 and <= 100 ? AsFraction : null,
        var text when !text.Any(char.IsAsciiDigit) => null,
        var text when text.Contains(',') => "Write decimals with a point, and no thousands separator.",
        [.., '%'] => AsFraction,
        var text when text.All(letter => char.IsAsciiDigit(letter) || letter is '.' or '-' or ' ') =>
            "Write one number, with no thousands separator.",
        _ => "Write the number alone, with no unit. Power is in kW, energy in kWh, and a price of 30 cents is 0.30.",
    };

    private static string Plain(string word) => word.ToLowerInvariant().Replace('_', '-').Replace(' ', '-');
}
