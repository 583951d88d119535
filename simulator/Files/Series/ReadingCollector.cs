using System.Runtime.CompilerServices;

namespace Exchange.Simulator.Files;

/// <summary>
/// Collects what a reader finds, register by register. <see cref="Finish"/> then applies the same rules of time, units
/// and health to every format.
/// </summary>
internal sealed class ReadingCollector(InputFile source, string format, ReadOptions options)
{
    /// <summary>The year on which a file without one is held. It is not a leap year.</summary>
    public const int TypicalYear = 2001;

    public const string NoReadings = "The file holds no readings of electricity, prices or weather.";
    public const string PriceFile = "This is a price file, but a meter file is needed here.";
    public const string WeatherFile = "This is a weather file, but a meter file is needed here.";

    private const int MostRegisters = 100_000;

    private static readonly long s_earliest = Stamp.Midnight(Stamp.FirstYear, 1, 1)!.Value;
    private static readonly long s_latest = Stamp.Midnight(Stamp.LastYear, 12, 31)!.Value;

    private readonly Dictionary<Register, RegisterReadings> _tracks = [];
    private readonly HashSet<string> _meters = [];
    private int _readings;

    public InputFile Source => source;

    public ReadOptions Options => options;

    public IEnumerable<Register> Registers => _tracks.Keys;

    public List<string> Warnings { get; } = [];

    public StampPosition? Stamps { get; set; } = options.Stamps;

    /// <summary>
    /// The first stamp's time of day if the last is at midnight. If that is one interval, stamps are ends.
    /// </summary>
    public int FirstClockIfEnds { get; set; }

    /// <summary>Whether times were written without an offset.</summary>
    public bool HasClockTimes { get; set; }

    /// <summary>Whether rows have a date and no time.</summary>
    public bool IsDaily { get; set; }

    public bool IsTypicalYear { get; set; }

    /// <summary>A column that was not used, to suggest if times turn out to repeat.</summary>
    public Column? Spare { get; set; }

    /// <summary>Whether the setting <c>meter</c> has already picked columns by their headings.</summary>
    public bool IsMeterChosen { get; set; }

    public bool KeepsEmptyRows { get; init; }

    /// <summary>The track of a register, or null if it is not wanted.</summary>
    public RegisterReadings? Open(Register register, int capacity = 0)
    {
        if (_tracks.TryGetValue(register, out var track))
        {
            return track;
        }

        if (register.Meaning == Meaning.Other)
        {
            Warnings.AddRange(Warnings.Count > 20 ? [] : [$"{register.Title} is left out, as not being import, "
                + "export, load or generation."]);
            return null;
        }

        _meters.Add(register.Meter);
        if (Math.Max(_meters.Count, _tracks.Count) > MostRegisters)
        {
            throw source.Error($"The file has more than the limit of {MostRegisters:N0} registers.", "Split it.");
        }

        return IsChosen(register.Meter) ? _tracks[register] = new RegisterReadings(this, register, capacity) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Admit(RowTime moment, double value, int line)
    {
        if (++_readings > FileLimits.Readings || Math.Abs(value) > FileLimits.Value
            || moment.Time < s_earliest || moment.Time > s_latest)
        {
            Refuse(value, line);
        }
    }

    public DataFile Finish()
    {
        var tracks = _tracks.Values.Where(track => track.Samples.Concat(track.Strays).Any(IsValue)).ToList();
        if (tracks.Count == 0 && _tracks.Count == 0 && _meters.Count > 0)
        {
            throw source.Error(
                $"There is no {Words.Quote(options.Meter)} in the file, only {Words.List(_meters)}.",
                ReadOptions.Advise("meter", "with one of these"));
        }

        if (options.Meter is not (null or "all") && _meters.SetEquals([""]) && !IsMeterChosen)
        {
            Warnings.Add($"The file names no meters, so {Words.Quote(options.Meter)} chooses nothing.");
        }

        // A file of prices is refused as that, and not for the unit or zone that it leaves open.
        if (tracks.Count > 0 && tracks.TrueForAll(track => track.Register.Meaning == Meaning.Price))
        {
            CheckKind(DataKind.Price);
        }

        var assembler = new TraceAssembler(this);
        var traces = assembler.Assemble(tracks);
        traces = [.. traces.Select(trace => OmittedZeros.Fill(trace, traces, Warnings))];
        traces = [.. traces.Select(trace => QualityChecks.Examine(trace, traces, options, Warnings))];
        traces.RemoveAll(trace => trace.Samples.IsEmpty);
        if (traces.Count == 0)
        {
            throw source.Error(NoReadings, "Export it again.");
        }

        var file = new DataFile(source.Path, format, traces, [])
        {
            IsTypicalYear = IsTypicalYear,
            Meters = [.. tracks.Select(track => track.Register.Meter).Where(meter => meter != "").Distinct()],
        };
        CheckKind(file.Kind);
        file = KeepsEmptyRows ? file with { Coverage = file.Coverage.Widen(assembler.Period) } : file;
        return file with { Warnings = [.. Warnings.Union(QualityChecks.Gaps(traces, file.Coverage))] };
    }

    private void CheckKind(DataKind kind)
    {
        if (options.Expect is { } expected and not DataKind.Series && kind != expected)
        {
            static string Name(DataKind kind) => kind.ToString().ToLowerInvariant();
            throw source.Error(
                $"This is a {Name(kind)} file, but a {Name(expected)} file is needed here.",
                "Use another file, or say what its columns hold with 'columns'.");
        }
    }

    private static bool IsValue(TraceSample sample) => !double.IsNaN(sample.Value);

    private bool IsChosen(string meter) =>
        options.Meter is not { } wanted || meter == "" || wanted == "all"
        || wanted.Split('+').Append(wanted).Any(name =>
            $"/{meter}/".Contains($"/{name.Trim()}/", StringComparison.OrdinalIgnoreCase));

    private void Refuse(double value, int line) => throw (_readings > FileLimits.Readings
        ? source.Error($"The file has more than the limit of {FileLimits.Readings:N0} readings.", "Split it.", line)
        : Math.Abs(value) > FileLimits.Value
            ? source.Error($"{value} is beyond the limit of {FileLimits.Value:N0}.", "Correct it.", line)
            : source.Error($"The time is outside {Stamp.FirstYear} to {Stamp.LastYear}.", "Correct it.", line));
}
