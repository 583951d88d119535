using System.Text.Json.Nodes;

namespace Exchange.Simulator.Scenarios;

/// <summary>What a series measures, which decides what is taken from a file.</summary>
public enum Quantity
{
    /// <summary>The file's one column of values, as it stands.</summary>
    Plain,

    /// <summary>Power taken, in kW: a meter file's load or import.</summary>
    Load,

    /// <summary>Power given, in kW: a meter file's generation or export.</summary>
    Generation,

    /// <summary>Per kWh.</summary>
    Price,

    Temperature,

    /// <summary>Global horizontal, in W/m².</summary>
    Irradiance,

    Wind,
}

public static partial class Kind
{
    /// <summary>A series of prices per kWh.</summary>
    public static Kind<Series> Prices =>
        Series(Quantity.Price, -(double)BasicKind.LargestPrice, (double)BasicKind.LargestPrice);

    /// <summary>A series of power taken, in kW.</summary>
    public static Kind<Series> Load => Series(Quantity.Load, 0, ScenarioLimits.Kilowatts);

    /// <summary>A series of power given, in kW.</summary>
    public static Kind<Series> Generation => Series(Quantity.Generation, 0, ScenarioLimits.Kilowatts);

    /// <summary>A number, a list with one value a slot, a <see cref="ScheduleSeries"/> or a file.</summary>
    public static Kind<Series> Series(Quantity quantity, double min, double max) => new(
        setting => ReadSeries(setting, quantity, min, max),
        () => new()
        {
            ["anyOf"] = new JsonArray(
                SchemaParts.Ranged("number", min, max),
                new JsonObject
                {
                    ["type"] = "array",
                    ["minItems"] = 1,
                    ["items"] = SchemaParts.Ranged("number", min, max),
                },
                SchemaParts.Typed("object", "schedule"),
                SchemaParts.Typed("string", "file")),
            [SchemaParts.Kind] = "series",
        });

    private static Series ReadSeries(Setting setting, Quantity quantity, double min, double max)
    {
        var calendar = setting.Context.Calendar;
        switch (setting.Value)
        {
            case YamlList { Items.Count: 0 }:
                throw setting.Error("The list is empty.", "Give one value a slot; they repeat.");
            case YamlList list:
                if (list.Items.Count == 24 && calendar.Count > 24 && calendar.Seconds / calendar.Count < 3600)
                {
                    setting.Warn("These 24 values are one a slot, not one an hour. For the hours of a day, set 'slot' "
                        + "to 1h, or give times of day, as in {\"00:00\": 1, \"07:00\": 2}.");
                }

                return Scenarios.Series.Repeating(
                    calendar, [.. BasicKind.Items(setting).Select(item => BasicKind.ReadNumber(item, min, max))]);
            case YamlMap map when map.Find(FileKeys.FileKeyName) is not null:
            case YamlText when FileKeys.LooksLikePath(setting.Text):
                return FileSeries.Read(setting, quantity, min, max);
            case YamlMap:
                return ScheduleSeries.Read(setting, Series(quantity, min, max));
            case YamlText { Text: { } text } when !text.Any(char.IsAsciiDigit):
                throw setting.Expected("a number, a list, a map from times of day, or a file");
            default:
                return Scenarios.Series.Constant(calendar, BasicKind.ReadNumber(setting, min, max));
        }
    }
}
