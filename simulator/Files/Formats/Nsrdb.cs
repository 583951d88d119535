namespace Exchange.Simulator.Files;

/// <summary>
/// NREL's National Solar Radiation Database, which is also SAM's weather format: two rows about the place, then rows
/// at a fixed offset from UTC. An hour is stamped at its start or its middle.
/// </summary>
internal static class Nsrdb
{
    private static readonly string[] s_time = ["year", "month", "day", "hour", "minute"];

    private static readonly string[][] s_values =
        [["temperature", "tdry"], ["ghi"], ["dni"], ["dhi"], ["windspeed", "wspd"]];

    public static DataFile? Read(InputFile source, ReadOptions options)
    {
        static int Find(Row row, params string[] names) =>
            Array.FindIndex(row.Cells, cell => names.Contains(Words.Key(cell)));
        if (source.Sample is not [var keys, var place, var header, var first, var second, ..]
            || Find(keys, "locationid") < 0 || Find(keys, "timezone") < 0 || Find(header, "year") < 0)
        {
            return null;
        }

        double Stated(string name) => WeatherYear.Number(place[Find(keys, name)]);
        var time = Array.ConvertAll(s_time, name => Find(header, name));
        var columns = Array.ConvertAll(s_values, names => Find(header, names));
        long? Start(Row row)
        {
            var parts = Array.ConvertAll(time, column => WeatherYear.Number(row[column]));
            return Stamp.Midnight((int)parts[0], (int)parts[1], (int)parts[2])
                + (parts[3] is >= 0 and < 24 ? (int)parts[3] * 3600 : null)
                + (parts[4] is >= 0 and < 60 ? (int)parts[4] * 60 : 0);
        }

        var seconds = Start(second) - Start(first) is > 0 and < 3600 and var step ? (int)step : 3600;
        var year = new WeatherYear(source, "nsrdb", options, header.Line);
        using var row = source.OpenRows(header.Line);
        while (row.Read())
        {
            year.Add(row, Start(row.Copy()) / seconds * seconds, columns);
        }

        var station = WeatherYear.Locate(source, Stated("latitude"), Stated("longitude"), Stated("elevation"));
        return year.Finish(station, Stated("timezone"), seconds);
    }
}
