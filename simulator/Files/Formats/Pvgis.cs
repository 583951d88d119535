using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>A typical year from PVGIS as CSV: hours in UTC, between a preamble and a legend.</summary>
internal static class Pvgis
{
    private static readonly string[] s_headings = ["t2m", "gh", "gbn", "gdh", "ws10m"];

    public static DataFile? Read(InputFile source, ReadOptions options)
    {
        var header = source.Sample.FirstOrDefault(row => Words.Key(row[0]) == "timeutc");
        var columns =
            Array.ConvertAll(s_headings, name => Array.FindIndex(header?.Cells ?? [], cell => Words.Key(cell) == name));
        if (header is null || columns[1] < 0 || Stated(source, "Latitude") is not { } latitude)
        {
            return null;
        }

        var year = new WeatherYear(source, "pvgis", options, header.Line);
        using var row = source.OpenRows(header.Line);
        while (row.Read())
        {
            if (row[0] is [>= '0' and <= '9', ..])
            {
                var stamp = Column.Parse(row[0]);
                year.Add(row, stamp?.Midnight(DateOrder.DayFirst) + stamp?.Clock, columns);
            }
        }

        var station = WeatherYear.Locate(
            source, latitude, Stated(source, "Longitude") ?? double.NaN, Stated(source, "Elevation") ?? 0);
        return year.Finish(station, 0) with
        {
            IrradianceLag = Duration.FromHours((IrradianceOffset(source) ?? 0.5) - 0.5),
        };
    }

    /// <summary>The hours from a row's stamp to the moment at which the satellite saw its irradiance.</summary>
    public static double? IrradianceOffset(InputFile source) =>
        Stated(source, "Irradiance Time Offset") is >= -1 and <= 1 and var hours ? hours : null;

    private static double? Stated(InputFile source, string name) => source.Sample.Take(30)
        .SelectMany(row => row.Cells)
        .Where(cell => cell.StartsWith(name, StringComparison.OrdinalIgnoreCase))
        .Select(cell => (double?)WeatherYear.Number(cell.Split(':')[^1]))
        .FirstOrDefault();
}
