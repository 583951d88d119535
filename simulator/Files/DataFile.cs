using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>Where a weather file was recorded: degrees north and east, and metres above the sea.</summary>
public sealed record Station(double Latitude, double Longitude, double Elevation = 0);

/// <summary>
/// What a meter, price or weather file holds, whatever its format. It never changes, so threads can share it.
/// </summary>
public sealed record DataFile
{
    internal DataFile(string path, string format, IReadOnlyList<Trace> traces, IReadOnlyList<string> warnings)
    {
        (Path, Format, Traces, Warnings) = (path, format, traces, warnings);
        Coverage = Coverage.Of(traces);
    }

    public string Path { get; internal init; }

    public string Format { get; }

    public DataKind Kind => Traces[0].Channel.Kind();

    /// <summary>The commonest length of an interval.</summary>
    public Duration Interval => Duration.FromSeconds(Coverage.Interval);

    public Instant Start => Instant.FromUnixTimeSeconds(Coverage.Start);

    /// <summary>The end of the last interval.</summary>
    public Instant End => Instant.FromUnixTimeSeconds(Coverage.End);

    /// <summary>What was assumed, dropped or will be filled, as sentences without the file's name.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; }

    public IEnumerable<Channel> Channels => Traces.Select(trace => trace.Channel);

    public Station? Location { get; internal init; }

    /// <summary>A typical year has no year of its own: it is laid onto whatever period is asked for.</summary>
    public bool IsTypicalYear { get; internal init; }

    /// <summary>How long after the middle of its interval an irradiance was taken; zero for a mean.</summary>
    public Duration IrradianceLag { get; internal init; }

    /// <summary>The starts of a typical year's first and last rows, in the years that they were taken from.</summary>
    internal (Instant First, Instant Last)? Written { get; init; }

    /// <summary>What the file calls the meters that were read, if it names them.</summary>
    internal IReadOnlyList<string> Meters { get; init; } = [];

    internal IReadOnlyList<Trace> Traces { get; private init; }

    internal Coverage Coverage { get; init; }

    /// <exception cref="BadInputException">The file cannot be read, or needs a setting that the message
    /// names.</exception>
    public static DataFile Read(string path, ReadOptions? options = null) => FileFormats.Read(path, options ?? new());

    /// <summary>Joins downloads from one meter. Where they overlap, the later in the list holds.</summary>
    public static DataFile Merge(IReadOnlyList<DataFile> files) =>
        files is [var only] ? only : DownloadMerger.Merge(files);

    public bool Has(Channel channel) => Channels.Contains(channel);

    /// <summary>The energy of each step. Rounding is carried forward, so the total is kept to the watt-hour.</summary>
    public Energy[] EnergyOn(TimeGrid grid, Channel channel)
    {
        var kilowattHours = Resample(grid, channel);
        var energies = new Energy[grid.Count];
        var carried = 0.0;
        for (var step = 0; step < energies.Length; step++)
        {
            carried += kilowattHours[step] * 1000;
            energies[step] = new Energy((long)Math.Floor(carried + 0.5));
            carried -= energies[step].WattHours;
        }

        return energies;
    }

    /// <summary>
    /// What a participant with this meter uses and makes: load and generation where the file has both, else import and
    /// export. What it has neither way is zero.
    /// </summary>
    public (Energy[] Load, Energy[] Generation) MeterOn(TimeGrid grid)
    {
        Energy[] Side(Channel channel) => Has(channel) ? EnergyOn(grid, channel) : new Energy[grid.Count];
        var (load, generation) = MeterChannels();
        return (Side(load), Side(generation));
    }

    /// <summary>The mean of each step, weighted by time. For a channel of energy that is the power in kW.</summary>
    public double[] MeanOn(TimeGrid grid, Channel channel)
    {
        var divisor = channel.IsEnergy() ? grid.Step.TotalHours : grid.Step.TotalSeconds;
        return Array.ConvertAll(Resample(grid, channel), sum => sum / divisor);
    }

    /// <summary>The means of the file's first channel, for a setting that takes any series.</summary>
    public double[] MeanOn(TimeGrid grid) => MeanOn(grid, Has(Channel.Load) ? Channel.Load : Traces[0].Channel);

    /// <summary>The same readings on a calendar year, as far as the file has its seasons.</summary>
    public DataFile OnYear(int year, DateTimeZone zone) => LaidOn(
        zone.AtStartOfDay(new LocalDate(year, 1, 1)).ToInstant(),
        zone.AtStartOfDay(new LocalDate(year + 1, 1, 1)).ToInstant());

    /// <summary>
    /// The same readings on the same seasons of another period. Meters and prices keep their weekdays.
    /// </summary>
    public DataFile LaidOn(Instant start, Instant end)
    {
        var traces = Traces.Select(trace => Lay(trace, start, end)).Where(trace => !trace.Samples.IsEmpty).ToList();
        if (traces.Count == 0)
        {
            throw NotCovered(start, end, "Use a file that has that season.");
        }

        var coverage = Coverage.Of(traces);
        var warnings = IsTypicalYear
            ? Warnings
            : [.. Warnings.Except(QualityChecks.Gaps(Traces, Coverage)).Union(QualityChecks.Gaps(traces, coverage))];
        return this with { Traces = traces, Coverage = coverage, Warnings = warnings, IsTypicalYear = false };
    }

    internal Trace? Find(Channel channel) => Traces.FirstOrDefault(trace => trace.Channel == channel);

    internal (Channel Load, Channel Generation) MeterChannels()
    {
        if (!Has(Channel.Import))
        {
            return (Channel.Load, Has(Channel.Generation) ? Channel.Generation : Channel.Export);
        }

        // Where the two pairs disagree, a battery lies between them, and it is the grid's meter that is billed.
        double Total(Channel channel) => Find(channel)?.Integrate().Sum ?? 0;
        var difference =
            Total(Channel.Load) - Total(Channel.Generation) - Total(Channel.Import) + Total(Channel.Export);
        return Has(Channel.Load) && Has(Channel.Generation) && Math.Abs(difference) <= 0.001 * Total(Channel.Load)
            ? (Channel.Load, Channel.Generation)
            : (Channel.Import, Channel.Export);
    }

    private Trace Lay(Trace trace, Instant start, Instant end) =>
        YearShift.Lay(trace, (Coverage.Start, Coverage.End), (start.ToUnixTimeSeconds(), end.ToUnixTimeSeconds()));

    private double[] Resample(TimeGrid grid, Channel channel)
    {
        var trace = Find(channel) ?? throw new BadInputException(
            $"The file has no {channel.Name()}, only {string.Join(", ", Channels.Select(has => has.Name()))}.",
            "Use another file, or map a column to it with 'columns'.",
            Path);
        trace = IsTypicalYear ? Lay(trace, grid.Start, grid.End) : trace;
        if (trace.Samples.IsEmpty || (!IsTypicalYear && (grid.Start < Start || grid.End > End)))
        {
            throw NotCovered(grid.Start, grid.End, "Change 'start' or 'duration', or lay the files on one 'year'.");
        }

        return new Resampler(trace, grid, Coverage.Interval).Run();
    }

    private BadInputException NotCovered(Instant start, Instant end, string remedy) =>
        new($"The file runs from {Start} to {End}, but is needed from {start} to {end}.", remedy, Path);
}
