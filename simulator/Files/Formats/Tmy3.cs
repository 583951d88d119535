namespace Exchange.Simulator.Files;

/// <summary>NREL's TMY3: a line about the station, then hours of standard time labelled by their ends.</summary>
internal static class Tmy3
{
    private static readonly string[] s_headings = ["drybulbc", "ghiwm2", "dniwm2", "dhiwm2", "wspdms"];

    public static DataFile? Read(InputFile source, ReadOptions options)
    {
        var at = source.Sample.ToList()
            .FindIndex(row => Words.Key(row[0]) == "datemmddyyyy" && Words.Key(row[2]) == "etrwm2");
        if (at < 1)
        {
            return null;
        }

        var (site, header) = (Array.ConvertAll(source.Sample[at - 1].Cells, WeatherYear.Number), source.Sample[at]);
        double Site(int index) => index < site.Length ? site[index] : double.NaN;
        var columns =
            Array.ConvertAll(s_headings, name => Array.FindIndex(header.Cells, cell => Words.Key(cell) == name));
        var year = new WeatherYear(source, "tmy3", options, header.Line);
        using var row = source.OpenRows(header.Line);
        while (row.Read())
        {
            var midnight = Column.Parse(row[0])?.Midnight(options.Dates ?? DateOrder.MonthFirst);
            var end = Column.Parse(row[1])?.Clock;
            year.Add(row, midnight + (end == 0 ? Stamp.Day : end) - 3600, columns);
        }

        return year.Finish(WeatherYear.Locate(source, Site(4), Site(5), Site(6)), Site(3));
    }
}
