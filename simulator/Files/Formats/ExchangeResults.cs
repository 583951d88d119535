namespace Exchange.Simulator.Files;

/// <summary>The tables over time that Exchange writes: prices.csv, slots.csv and devices.csv.</summary>
internal static class ExchangeResults
{
    public static DataFile? Read(Sheet sheet, ReadOptions options)
    {
        bool Has(params string[] names) => names.All(name => sheet.Columns.Any(column => column.Spelt == $" {name} "));
        (string Role, string Heading)[] columns =
            Has("time", "zone", "price", "traded kwh") ? [("price", "price")]
            : Has("time", "participant", "device", "kwh") ? [("net", "kwh")]
            : Has("time", "participant", "load kwh", "generation kwh") ? [("load", "load_kwh"), ("generation", "generation_kwh")]
            : [];
        if (columns.Length == 0)
        {
            return null;
        }

        var stated = options.Columns.Count > 0 ? options : options with
        {
            Columns = options.Columns.AddRange(columns.Select(column => KeyValuePair.Create(column.Role, column.Heading))),
            Unit = columns[0].Role == "price" ? "/kWh" : null,
            PositiveIsExport = options.PositiveIsExport ?? false,
        };
        var owner = Has("device") ? "participant+device" : Has("participant") ? "participant" : "zone";
        stated = stated with
        {
            Columns = stated.Columns.SetItem("meter", owner),
            Stamps = options.Stamps ?? StampPosition.Start,
            Counter = options.Counter ?? false,
        };
        return TableReader.Read(sheet, stated, new Dialect("exchange"));
    }
}
