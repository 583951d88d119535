using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>
/// The hourly results of NREL's PVWatts: a typical year in standard time, which follows from the longitude.
/// </summary>
internal static class PvWatts
{
    public static DataFile? Read(Sheet sheet, ReadOptions options)
    {
        if (!sheet.Has(" beam irradiance ", " ac system output ")
            || sheet.StatedNumber(" lat deg n | latitude ") is not { } latitude
            || (-sheet.StatedNumber(" long deg w ") ?? sheet.StatedNumber(" longitude ")) is not { } longitude)
        {
            return null;
        }

        var station = WeatherYear.Locate(sheet.Source, latitude, longitude, sheet.StatedNumber(" elev") ?? 0);
        var zone = DateTimeZone.ForOffset(Offset.FromHours((int)Math.Round(longitude / 15)));
        var stated = options.Expect == DataKind.Meter && options.Columns.Count == 0
            ? options.With("columns.generation", "AC System Output")
            : options;
        return TableReader.Read(sheet, stated, new Dialect("pvwatts") { Zone = zone }) with { Location = station };
    }
}
