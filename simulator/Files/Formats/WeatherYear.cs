using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>Collects the rows of a weather file, whose months may each come from another year.</summary>
internal sealed class WeatherYear
{
    private static readonly Meaning[] s_meanings =
        [Meaning.Temperature, Meaning.Ghi, Meaning.Dni, Meaning.Dhi, Meaning.Wind];

    private readonly InputFile _source;
    private readonly ReadingCollector _collector;
    private readonly NumberReader _numbers;
    private readonly List<(long Start, int Line, double[] Values)> _rows = [];

    public WeatherYear(InputFile source, string format, ReadOptions options, int headerLine)
    {
        (_source, _collector) =
            (source, new ReadingCollector(source, format, options with { Unit = null, Stamps = null }));
        _numbers = new NumberReader(source, headerLine, options);
    }

    public static Station Locate(InputFile source, double latitude, double longitude, double elevation) =>
        Math.Abs(latitude) <= 90 && Math.Abs(longitude) <= 180
            ? new Station(latitude, longitude, double.IsFinite(elevation) ? elevation : 0)
            : throw source.Error("The header has no valid latitude and longitude.", "Download the file again.");

    /// <summary>A number of the header, which has no thousands; not a number if there is none.</summary>
    public static double Number(string text) =>
        Numeral.TryParse(text.Trim(), out var number) ? number.ToDouble() : double.NaN;

    /// <summary>
    /// Adds a row, given its start on the file's clock and its columns of temperature, GHI, DNI, DHI and wind.
    /// </summary>
    public void Add(RowReader row, long? start, int[] columns)
    {
        var values = Array.ConvertAll(columns, column =>
            _numbers.TryRead(row[column], column, row.Line, out var value) ? value.ToDouble()
            : Numeral.IsMissing(row[column]) ? double.NaN
            : throw _source.Error($"{Words.Quote(row[column])} is not a number.", "Correct it.", row.Line));
        _rows.Add((start
            ?? throw _source.Error("The row has no valid date and hour.", "Correct it.", row.Line), row.Line, values));
    }

    public DataFile Finish(Station station, double hoursAheadOfUtc, int seconds = 3600)
    {
        if (!(Math.Abs(hoursAheadOfUtc) <= 14))
        {
            throw _source.Error("The header has no valid time zone.", "Download the file again.");
        }

        // Rows of up to twelve months stand for any year. More than that is a record of real ones.
        var offset = (long)(hoursAheadOfUtc * 3600);
        var dates = _rows.ConvertAll(row => DateTime.UnixEpoch.AddSeconds(row.Start));
        var isTypical = dates.DistinctBy(date => (date.Year, date.Month)).Count() <= 12;
        var year = dates.Exists(date => date is { Month: 2, Day: 29 }) ? 2000 : ReadingCollector.TypicalYear;
        var tracks =
            Array.ConvertAll(s_meanings, meaning => _collector.Open(new Register("", meaning.ToString(), meaning))!);
        foreach (var (start, line, values) in _rows)
        {
            var time = DateTime.UnixEpoch.AddSeconds(start);
            var held = isTypical ? (long)(time.AddYears(year - time.Year) - DateTime.UnixEpoch).TotalSeconds : start;
            for (var index = 0; index < tracks.Length; index++)
            {
                tracks[index].Add(new RowTime(held - offset, seconds), values[index], line);
            }
        }

        _collector.IsTypicalYear = isTypical;
        return _collector.Finish() with
        {
            Location = station,
            Written = (Instant.FromUnixTimeSeconds(_rows[0].Start - offset), Instant.FromUnixTimeSeconds(
                _rows[^1].Start - offset)),
        };
    }
}
