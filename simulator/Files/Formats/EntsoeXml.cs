using System.Xml;

namespace Exchange.Simulator.Files;

/// <summary>
/// An ENTSO-E price document (A44). In curve type A03 a missing position repeats the price before it.
/// </summary>
internal sealed class EntsoeXml(InputFile source, ReadOptions options)
{
    private const int MostPositions = 110_000;

    private readonly XmlWalk _xml = new(source);
    private readonly ReadingCollector _collector = new(source, "entsoe-xml", options);
    private readonly Dictionary<string, string> _fields = [];
    private readonly SortedDictionary<int, (double Price, int Line)> _points = [];

    public static DataFile? Read(InputFile source, ReadOptions options) =>
        source.Head.Contains("Publication_MarketDocument", StringComparison.Ordinal)
            ? new EntsoeXml(source, options).ReadAll()
            : null;

    private DataFile ReadAll()
    {
        _xml.Run(name => { }, Close);
        return _collector.Finish();
    }

    private void Close(string name, string text)
    {
        switch (name)
        {
            case "Point":
                _points[(int)_xml.Number(Take("position"))] = (_xml.Number(Take("price.amount")), _xml.Line);
                break;
            case "Period":
                AddPeriod();
                _points.Clear();
                break;
            case "TimeSeries":
                _fields.Clear();
                break;
            default:
                _fields[name] = text;
                break;
        }
    }

    private string Take(string name) =>
        _fields.Remove(name, out var text) ? text : throw _xml.Fault($"'{name}' is missing.");

    private long Time(string name) => Column.Parse(Take(name)) is { } stamp && stamp.Midnight(default) is { } midnight
        ? midnight + (stamp.Clock ?? 0) - (stamp.Offset ?? 0)
        : throw _xml.Fault($"The period's '{name}' is not a time.");

    private int Resolution()
    {
        var text = Take("resolution");
        try
        {
            return XmlConvert.ToTimeSpan(text).TotalSeconds is >= 60 and <= Stamp.Day and var seconds
                ? (int)seconds
                : throw new FormatException();
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            throw _xml.Fault($"{Words.Quote(text)} is not a resolution from a minute to a day.");
        }
    }

    private void AddPeriod()
    {
        var (start, end, seconds) = (Time("start"), Time("end"), Resolution());
        var count = (end - start) / seconds;
        if (count > MostPositions || _points.Keys.Any(position => position < 1 || position > count))
        {
            throw _xml.Fault($"A position lies outside its period, or the period has more than {MostPositions:N0}.");
        }

        // Some zones publish a second auction for the same hours, as another sequence.
        var sequence = _fields.GetValueOrDefault("classificationSequence_AttributeInstanceComponent.position");
        var zone = _fields.GetValueOrDefault("in_Domain.mRID", "") + (sequence is null ? "" : $"/{sequence}");
        var unit = Unit.Find("/" + _fields.GetValueOrDefault("price_Measure_Unit.name", "MWH").ToLowerInvariant());
        var track = _collector.Open(new Register(zone, "price", Meaning.Price) { Unit = unit });
        var repeats = _fields.GetValueOrDefault("curveType") == "A03";
        var (price, line) = (double.NaN, 0);
        for (var position = 1; position <= count; position++)
        {
            (price, line) = _points.TryGetValue(position, out var point) ? point : (repeats ? price : double.NaN, line);
            track?.Add(new RowTime(start + ((position - 1L) * seconds), seconds), price, line);
        }
    }
}
