namespace Exchange.Simulator.Files;

/// <summary>
/// New Zealand's EIEP13A, which every retailer there hands out: a DET record for each interval and register, without
/// headings. Flow X is extraction from the network, and I is injection.
/// </summary>
internal static class Eiep13
{
    public static DataFile? Read(InputFile source, ReadOptions options)
    {
        if (source.Sample.FirstOrDefault(IsDetail) is not { } first || Column.Parse(first[9]) is null)
        {
            return null;
        }

        var rows = source.CopyRows(first.Line - 1).Where(IsDetail).Select(row => row with
        {
            Cells = [row[2], $"{Flow(row[6])} {row[5]} {row[7]} {row[8]}", row[9], row[10], row[12]],
        });
        var table = source.Reshaped([new Row(0, ["ICP", "register", "start", "end", "kWh"]), .. rows]);
        var zone = Zones.Parse(first[4] == "NZST" ? "+12:00" : "Pacific/Auckland");
        return TableReader.Read(
            TableLayout.Find(table),
            options with { Dates = options.Dates ?? DateOrder.DayFirst },
            new Dialect("eiep13") { Zone = zone });
    }

    private static bool IsDetail(Row row) => row[0] == "DET" && row.Cells.Length > 10;

    private static string Flow(string code) => code switch { "X" => "import", "I" => "export", _ => code };
}
