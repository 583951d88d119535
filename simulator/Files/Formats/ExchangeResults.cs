namespace Exchange.Simulator.Files;

/// <summary>The tables over time that Exchange writes.</summary>
internal static class ExchangeResults
{
    private static readonly (string[] Headings, string[] Settings)[] s_tables =
    [
        (["zone", "price", "traded_kwh"], ["meter=zone", "price=price"]),
        (["participant", "device", "kwh"], ["meter=participant+device", "net=kwh"]),
        (["participant", "load_kwh", "generation_kwh"],
            ["meter=participant", "load=load_kwh", "generation=generation_kwh"]),
        (["frequency_hz", "response_kwh"], ["value=frequency_hz"]),
    ];

    public static DataFile? Read(TableLayout layout, ReadOptions options)
    {
        var (headings, settings) =
            Array.Find(s_tables, table => table.Headings.Append("time").All(name => layout.Named(name) is not null));
        if (headings is null)
        {
            return null;
        }

        // Columns that the user chose replace ours, except the one that says whose a row is.
        var isMapped = options.Columns.Count > 0;
        var stated = settings.Select(setting => setting.Split('='))
            .Where(setting => !isMapped || setting[0] == "meter")
            .Aggregate(options, (sofar, setting) => sofar.With($"columns.{setting[0]}", setting[1]));
        stated = stated with
        {
            Expect = options.Expect ?? DataKind.Series,
            Unit = options.Unit ?? (!isMapped && headings.Contains("price") ? "/kWh" : null),
            Stamps = options.Stamps ?? StampPosition.Start,
            Counter = options.Counter ?? false,
            PositiveIsExport = options.PositiveIsExport ?? false,
        };
        return TableReader.Read(layout, stated, new Dialect("exchange") { KeepsEmptyRows = true });
    }
}
