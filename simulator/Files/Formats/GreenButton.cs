namespace Exchange.Simulator.Files;

/// <summary>
/// A Green Button (ESPI) feed. Its entries come in any order and are tied by links: a block of intervals belongs to a
/// meter reading, which names the reading type that gives unit and direction.
/// </summary>
internal sealed class GreenButton(InputFile source, ReadOptions options)
{
    private readonly XmlWalk _xml = new(source);
    private readonly List<Entry> _entries = [];
    private Entry _entry = new();
    private double? _usualSeconds;
    private (double? Start, double? Seconds, double? Value) _reading;

    public static DataFile? Read(InputFile source, ReadOptions options) =>
        source.Head.Contains("naesb.org/espi", StringComparison.OrdinalIgnoreCase)
        || source.Head.Contains("IntervalBlock", StringComparison.Ordinal)
            ? new GreenButton(source, options).ReadAll()
            : null;

    private static Register Describe(string meter, Entry type, string name)
    {
        double Field(string field, double usual) => type.Fields.GetValueOrDefault(field, usual);
        var factor = Math.Pow(10, Math.Clamp(Field("powerOfTenMultiplier", 0), -12, 9)) / 1000;
        var unit = Field("uom", 72) switch
        {
            72 => new Unit(Dimension.Energy, factor),
            38 => new Unit(Dimension.Power, factor),
            _ => null,
        };
        var meaning = unit is null || Field("commodity", 1) > 2 ? Meaning.Other : Field("flowDirection", 1) switch
        {
            19 => Meaning.Export,
            4 => Meaning.Net,
            _ => Meaning.Import,
        };
        return new Register(meter, name, meaning)
        {
            Unit = unit,
            IsCounter = Field("accumulationBehaviour", 4) is 1 or 3 ? null : false,
        };
    }

    private DataFile ReadAll()
    {
        _xml.Run(Open, Close);
        _entries.Add(_entry);
        var collector = new ReadingCollector(source, "green-button", options);
        var types = _entries.FindAll(entry => entry.Fields.Count > 0);
        var owners = _entries.FindAll(entry => entry.Self.Contains("/MeterReading/") && entry.Readings.Count == 0);
        var blocks = _entries.Where(entry => entry.Readings.Count > 0).GroupBy(entry => entry.Owner).Select(group =>
        {
            var related = owners.Find(owner => owner.Self == group.Key)?.Related ?? [];
            var type = types.Find(type => related.Contains(type.Self)) ?? (types.Count == 1 ? types[0] : null);
            var meter = group.Key.Split("/UsagePoint/") is [_, var rest] ? rest.Split('/')[0] : "";
            return group.Select(block =>
                (Block: block, Register: Describe(meter, type ?? Preceding(block), "IntervalBlock")));
        }).SelectMany(group => group).ToList();

        // Demand and net readings repeat what the energy in each direction says.
        var hasEnergy =
            blocks.Exists(block => block.Register is { Meaning: Meaning.Import, Unit.Dimension: Dimension.Energy });
        blocks.RemoveAll(block =>
            hasEnergy && block.Register is { Meaning: Meaning.Net } or { Unit.Dimension: Dimension.Power });
        foreach (var (block, register) in blocks)
        {
            var track = collector.Open(register);
            block.Readings.ForEach(reading =>
                track?.Add(new RowTime(reading.Start, reading.Seconds), reading.Value, reading.Line));
        }

        return collector.Finish();
    }

    private Entry Preceding(Entry block) =>
        _entries.FindLastIndex(_entries.IndexOf(block), entry => entry.Fields.Count > 0) is >= 0 and var index
            ? _entries[index]
            : throw source.Error(
                "No ReadingType gives the unit of these readings.", "Download the file again.", block.Readings[0].Line);

    private void Open(string name)
    {
        if (name == "link" && _xml.Parent == "entry" && _xml.Attribute("href")?.TrimEnd('/') is { } address)
        {
            switch (_xml.Attribute("rel"))
            {
                case "self":
                    _entry.Self = address;
                    break;
                case "up":
                    _entry.Up = address;
                    break;
                default:
                    _entry.Related.Add(address);
                    break;
            }
        }
    }

    private void Close(string name, string text)
    {
        switch (_xml.Parent, name)
        {
            case ("ReadingType",
                "uom" or "powerOfTenMultiplier" or "flowDirection" or "commodity" or "accumulationBehaviour")
                when text != "":
                _entry.Fields[name] = _xml.Number(text);
                break;
            case ("interval", "unitOfMeasure"):
                // Duke Energy has no reading type, and describes each block in its own words.
                var unit = Unit.Find(text.ToLowerInvariant());
                _entry.Fields["uom"] = unit?.Dimension switch { Dimension.Energy => 72, Dimension.Power => 38, _ => 0 };
                _entry.Fields["powerOfTenMultiplier"] = Math.Round(Math.Log10(1000 * (unit?.Factor ?? 1)));
                break;
            case ("interval", "secondsPerInterval") or ("ReadingType", "intervalLength") when text != "":
                _usualSeconds = _xml.Number(text);
                break;
            case ("timePeriod", "start"):
                _reading.Start = _xml.Number(text);
                break;
            case ("timePeriod", "duration"):
                _reading.Seconds = _xml.Number(text);
                break;
            case ("IntervalReading", "value") when text != "":
                _reading.Value = _xml.Number(text);
                break;
            case (_, "IntervalReading"):
                _reading.Seconds ??= _usualSeconds;
                _entry.Readings.Add(_reading is ({ } start, >= 0 and <= 400 * Stamp.Day and var seconds, var value)
                    ? new TraceSample((long)start, (int)seconds, _xml.Line, value ?? double.NaN)
                    : throw _xml.Fault("The reading has no valid start and duration."));
                _reading = default;
                break;
            case (_, "entry"):
                _entries.Add(_entry);
                _entry = new Entry();
                break;
        }
    }

    private sealed class Entry
    {
        public string Self { get; set; } = "";

        public string Up { get; set; } = "";

        /// <summary>The address of the meter reading that a block belongs to.</summary>
        public string Owner => (Up == "" ? Self : Up).Split("/IntervalBlock")[0];

        public List<string> Related { get; } = [];

        public Dictionary<string, double> Fields { get; } = [];

        public List<TraceSample> Readings { get; } = [];
    }
}
