namespace Exchange.Node.OpenAdr;

/// <summary>What the grid asks of a site at one moment.</summary>
/// <param name="Shed">From 0, nothing, to 3, all that it can.</param>
/// <param name="ImportLimit">The most that it should take, in kW.</param>
/// <param name="ExportLimit">The most that it should give, in kW.</param>
internal readonly record struct DemandResponse(int Shed, decimal? ImportLimit, decimal? ExportLimit)
{
    public decimal Limit(decimal kilowatts) =>
        Math.Clamp(kilowatts, -ExportLimit ?? decimal.MinValue, ImportLimit ?? decimal.MaxValue);
}

/// <summary>
/// All known events. Where they overlap, the lowest priority number prevails, and then the last listed.
/// </summary>
internal sealed class AdrSchedule(IEnumerable<AdrEvent> events)
{
    /// <summary>The prevailing ones first.</summary>
    public IReadOnlyList<AdrEvent> Events { get; } = [.. events.Reverse().OrderBy(each => each.Priority)];

    public DemandResponse DemandAt(long second)
    {
        return new(
            (int)Math.Max(At(AdrSignal.Shed) ?? 0, At(AdrSignal.Alert) ?? 0),
            At(AdrSignal.ImportLimit),
            At(AdrSignal.ExportLimit));

        decimal? At(AdrSignal signal) =>
            Within(signal, second, second + 1).Select(interval => (decimal?)interval.Value).FirstOrDefault();
    }

    /// <summary>A signal's mean over a period, with <paramref name="otherwise"/> where no event gives one.</summary>
    public decimal Mean(AdrSignal signal, long from, long to, decimal otherwise)
    {
        var intervals = Within(signal, from, to).ToList();
        long[] edges = [.. intervals.SelectMany(each => new[] { each.Start, each.End }).Union([from, to]).Order()];
        return edges.Zip(edges.Skip(1), (start, end) => ValueFrom(start) * (end - start)).Sum() / (to - from);

        decimal ValueFrom(long second) =>
            intervals.FindIndex(each => each.Start <= second && second < each.End) is >= 0 and var index
                ? intervals[index].Value
                : otherwise;
    }

    public IEnumerable<AdrInterval> Within(AdrSignal signal, long from, long to) =>
        Events.SelectMany(each => each.Within(signal, from, to));
}
