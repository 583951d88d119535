namespace Exchange.Simulator.Files;

/// <summary>Day-ahead prices from ENTSO-E's transparency platform. The heading of the times names their zone.</summary>
internal static class EntsoeCsv
{
    public static DataFile? Read(TableLayout layout, ReadOptions options)
    {
        var price = layout.Columns.FirstOrDefault(column => column.Says(" day ahead price "));
        if (price is null || !layout.Has(" mtu "))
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
        return TableReader.Read(layout, stated, new Dialect("entsoe-csv"));
    }
}
