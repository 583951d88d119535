namespace Exchange.Simulator.Files;

/// <summary>Ausgrid's solar home data: a row for each customer, category and day, in kWh and Sydney time.</summary>
internal static class Ausgrid
{
    public static DataFile? Read(Sheet sheet, ReadOptions options) =>
        sheet.Has(" customer ", " consumption category ")
            ? TableReader.Read(
                sheet,
                options with { Dates = options.Dates ?? DateOrder.DayFirst, Unit = options.Unit ?? "kWh" },
                new Dialect("ausgrid") { Zone = Zones.Parse("Australia/Sydney"), Label = Category })
            : null;

    private static Meaning? Category(string label) => label.ToUpperInvariant() switch
    {
        "GC" or "CL" => Meaning.Load,
        "GG" => Meaning.Generation,
        _ => null,
    };
}
