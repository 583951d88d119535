using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>
/// Open-Meteo's CSV or JSON. Its times keep one offset all year, and its radiation is the mean of the interval before.
/// </summary>
internal static class OpenMeteo
{
    public static DataFile? Read(TableLayout layout, ReadOptions options)
    {
        if (layout.StatedNumber(" utc offset seconds ") is not (>= -14 * 3600 and <= 14 * 3600 and var offset))
        {
            return null;
        }

        var ends = options.Stamps is null && layout.Columns.Any(column =>
            column.Meaning is Meaning.Ghi or Meaning.Dni or Meaning.Dhi && !column.Says(" instant "));
        var stated = options with
        {
            TimeZone = DateTimeZone.ForOffset(Offset.FromSeconds((int)offset)),
            Stamps = ends ? StampPosition.End : options.Stamps,
        };
        var file = TableReader.Read(layout, stated, new Dialect("open-meteo"));

        // The last interval of the days that were asked for is not in the file, and is held from the one before.
        var covered = file.Coverage with { End = file.Coverage.End + (ends ? file.Coverage.Interval : 0) };
        return file with { Coverage = covered };
    }
}
