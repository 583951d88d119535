using System.Globalization;

namespace Exchange.Simulator.Files;

internal static class FileFormats
{
    public static DataFile Read(string path, ReadOptions options)
    {
        var table = Table.Open(path, "timestamp|time");
        (string Name, Channel Channel)[] known =
        [
            ("import_kwh", Channel.Import), ("export_kwh", Channel.Export), ("load_kwh", Channel.Load),
            ("generation_kwh", Channel.Generation), ("price_per_kwh|price", Channel.Price),
            ("temperature", Channel.Temperature), ("ghi", Channel.Ghi), ("wind", Channel.Wind), ("value", Channel.Value),
        ];
        var rows = table.Rows.ToList();
        var times = rows.ConvertAll(row => DateTimeOffset.Parse(row.Text("timestamp|time"), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal).ToUnixTimeSeconds());
        var traces = known.Where(column => table.Has(column.Name)).Select(column => new Trace(
            column.Channel,
            [.. rows.Select((row, at) => new Sample(times[at], (int)(times[1] - times[0]), row.Line, (double)row.Number(column.Name)))]));
        return new DataFile(path, "table", [.. traces], []);
    }
}
