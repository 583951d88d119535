using System.Collections.Immutable;
using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Files;

public enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

public enum StampPosition
{
    Start,
    End,
}

/// <summary>Settles what a file leaves open. <see cref="With"/> takes each setting as users write it.</summary>
public sealed record ReadOptions
{
    private static readonly string[] s_dateOrders = ["day-first", "month-first", "year-first"];

    /// <summary>The names of the settings, besides <c>columns</c>.</summary>
    public static IReadOnlyList<string> Keys { get; } =
        ["timezone", "unit", "meter", "dates", "stamps", "decimal", "values", "positive", "repair"];

    /// <summary>What a column can be mapped to.</summary>
    public static IReadOnlyList<string> ColumnRoles { get; } =
    [
        "time", "date", "end", "meter", "register", "unit", "import", "export", "net", "load", "generation", "price",
        "temperature", "ghi", "dni", "dhi", "wind", "value",
    ];

    /// <summary>
    /// What the caller needs. A file of another kind is refused, and an unnamed column is read as this.
    /// </summary>
    public DataKind? Expect { get; init; }

    /// <summary>
    /// The zone of this file's clock times. It overrides a format's usual zone, but not a stated one.
    /// </summary>
    public DateTimeZone? TimeZone { get; init; }

    /// <summary>
    /// The zone to use when nothing else gives one, such as a scenario's. Null is UTC, with a warning.
    /// </summary>
    public DateTimeZone? DefaultZone { get; init; }

    /// <summary>The unit of the values, such as <c>Wh</c>, <c>kW</c>, <c>EUR/MWh</c> or <c>ct/kWh</c>.</summary>
    public string? Unit { get; init; }

    /// <summary>
    /// Which meter, zone or participant to read from a file that holds several; <c>all</c> adds them.
    /// </summary>
    public string? Meter { get; init; }

    public DateOrder? Dates { get; init; }

    public StampPosition? Stamps { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>Whether the values are readings of a cumulative counter.</summary>
    public bool? Counter { get; init; }

    /// <summary>Whether a positive value in a signed column is export.</summary>
    public bool? PositiveIsExport { get; init; }

    /// <summary>
    /// From one of <see cref="ColumnRoles"/> to a heading or a column's number; <c>+</c> joins several.
    /// </summary>
    public ImmutableDictionary<string, string> Columns { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>Whether the price of export is wanted, from a file that also has that of import.</summary>
    public bool IsSelling { get; init; }

    public bool RepairDeadStretches { get; init; }

    public bool RepairSpikes { get; init; }

    /// <summary>Applies one of <see cref="Keys"/>, or <c>columns.ROLE</c>.</summary>
    /// <exception cref="BadInputException">Without a file or line, which the caller knows.</exception>
    public ReadOptions With(string key, string value)
    {
        bool IsFirst(params string[] choices) => Choose(key, value, choices) == choices[0];
        return key switch
        {
            "timezone" => this with { TimeZone = Zones.Parse(value) },
            "unit" => this with { Unit = value },
            "meter" => this with { Meter = value },
            "dates" => this with { Dates = (DateOrder)Array.IndexOf(s_dateOrders, Choose(key, value, s_dateOrders)) },
            "stamps" => this with { Stamps = IsFirst("start", "end") ? StampPosition.Start : StampPosition.End },
            "decimal" => this with { DecimalMark = IsFirst("point", "comma") ? '.' : ',' },
            "values" => this with { Counter = IsFirst("counter", "interval") },
            "positive" => this with { PositiveIsExport = IsFirst("export", "import") },
            "repair" => value.Split(',').Aggregate(this, (options, fault) => options.WithRepair(fault)),
            _ when key.StartsWith("columns.", StringComparison.Ordinal) =>
                this with
                {
                    Columns = Columns.SetItem(Choose("columns", key["columns.".Length..], ColumnRoles), value),
                },
            _ => throw new BadInputException($"'{key}' is not a setting of a file.", $"Use {Words.List(Keys)}."),
        };
    }

    /// <summary>A remedy that names a setting both ways that it can be given.</summary>
    internal static string Advise(string key, string choices) =>
        $"Give --{key} {choices}, or '{key}' beside the file in a scenario.";

    private static string Choose(string key, string value, IReadOnlyList<string> choices) =>
        choices.FirstOrDefault(choice => Words.Key(choice) == Words.Key(value))
        ?? throw new BadInputException(
            $"'{key}' does not take {Words.Quote(value)}.", $"Use {string.Join(", ", choices)}.");

    private ReadOptions WithRepair(string fault)
    {
        var choice = Choose("repair", fault, ["dead", "spikes", "all", "none"]);
        return this with
        {
            RepairDeadStretches = RepairDeadStretches || choice is "dead" or "all",
            RepairSpikes = RepairSpikes || choice is "spikes" or "all",
        };
    }
}
