namespace Exchange.Simulator.Files;

/// <summary>
/// Fluvius (Belgium): a row for each interval and register, in Brussels time, with no volume for zero.
/// </summary>
internal static class Fluvius
{
    public static DataFile? Read(Sheet sheet, ReadOptions options) =>
        sheet.Has(" ean", " register | registre ", " volume ", "validat")
            ? TableReader.Read(
                sheet,
                options with { Dates = options.Dates ?? DateOrder.DayFirst },
                new Dialect("fluvius") { Zone = Zones.Parse("Europe/Brussels"), EmptyIsZero = true })
            : null;
}
