using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>
/// EnergyPlus weather: eight lines of header, then hours 1 to 24 of standard time, labelled by their ends.
/// </summary>
internal static class Epw
{
    private static readonly int[] s_columns = [6, 13, 14, 15, 21];

    public static DataFile? Read(InputFile source, ReadOptions options)
    {
        Row? Line(string key) => source.Sample.Take(20).FirstOrDefault(row => Words.Key(row[0]) == key);
        if (Line("location") is not { } site || Line("dataperiods") is not { } periods)
        {
            return null;
        }

        var perHour = RowTimeReader.NumberIn(periods[2]) is > 0 and var count && 60 % count == 0 ? count : 1;
        var seconds = 3600 / perHour;
        var year = new WeatherYear(source, "epw", options, periods.Line);
        using var row = source.OpenRows(periods.Line);
        for (var index = 0; row.Read(); index++)
        {
            int Part(int column) => Numeral.TryParse(row[column], out var part) ? (int)part.ToDouble() : -1;
            var hour = Part(3) is >= 1 and <= 24 ? Part(3) - 1 : (int?)null;
            var midnight = Stamp.Midnight(Stamp.FullYear(Part(0)), Part(1), Part(2));
            year.Add(row, midnight + (hour * 3600) + (index % perHour * seconds), s_columns);
        }

        // PVGIS writes its hours in UTC whatever zone the header names. Its comment gives it away.
        double Site(int column) => WeatherYear.Number(site[column]);
        var sinceEnd = Pvgis.IrradianceOffset(source);
        var file =
            year.Finish(WeatherYear.Locate(source, Site(6), Site(7), Site(9)), sinceEnd is null ? Site(8) : 0, seconds);
        return sinceEnd is not { } hours ? file : file with
        {
            IrradianceLag = Duration.FromHours(hours + 0.5),
            Warnings =
                [.. file.Warnings, "The file is from PVGIS, whose hours are in UTC; the header's zone is not used."],
        };
    }
}
