namespace Exchange.Simulator.Files;

/// <summary>Day-ahead prices from ENTSO-E's transparency platform. The heading of the times names their zone.</summary>
internal static class EntsoeCsv
{
    public static DataFile? Read(Sheet sheet, ReadOptions options)
    {
        var price = sheet.Columns.FirstOrDefault(column => column.Says(" day ahead price "));
        if (price is null || !sheet.Has(" mtu "))
        {
            return null;
        }

        var columns = options.Columns.ContainsKey("price")
            ? options.Columns
            : options.Columns.Add("price", price.Heading);
        var stated = options with
        {
            Dates = options.Dates ?? DateOrder.DayFirst,
            Unit = options.Unit ?? (price.Unit is null ? "/MWh" : null),
            Columns = columns,
        };
        return TableReader.Read(sheet, stated, new Dialect("entsoe-csv"));
    }
}
