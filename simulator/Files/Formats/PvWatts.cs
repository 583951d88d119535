using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>
/// The hourly results of NREL's PVWatts: a typical year in standard time, which follows from the longitude.
/// </summary>
internal static class PvWatts
{
    public static DataFile? Read(TableLayout layout, ReadOptions options)
    {
        if (!layout.Has(" beam irradiance ", " ac system output ")
            || layout.StatedNumber(" lat deg n | latitude ") is not { } latitude
            || (-layout.StatedNumber(" long deg w ") ?? layout.StatedNumber(" longitude ")) is not { } longitude)
        {
            return null;
        }

        var station = WeatherYear.Locate(layout.Source, latitude, longitude, layout.StatedNumber(" elev") ?? 0);
        var zone = DateTimeZone.ForOffset(Offset.FromHours((int)Math.Round(longitude / 15)));
        var stated = options.Expect == DataKind.Meter && options.Columns.Count == 0
            ? options.With("columns.generation", "AC System Output")
            : options;
        return TableReader.Read(layout, stated, new Dialect("pvwatts") { Zone = zone }) with { Location = station };
    }
}
