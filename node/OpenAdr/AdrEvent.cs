namespace Exchange.Node.OpenAdr;

/// <summary>The payloads of OpenADR 3 that the market acts on.</summary>
internal enum AdrSignal
{
    ImportPrice,
    ExportPrice,

    /// <summary>From 0, normal, to 3, an emergency.</summary>
    Shed,

    /// <summary>The level of shedding that an alert stands for.</summary>
    Alert,
    ImportLimit,
    ExportLimit,
}

/// <summary>A value that holds from one Unix second until another. Prices are per kWh, and limits in kW.</summary>
internal readonly record struct AdrInterval(AdrSignal Signal, long Start, long End, decimal Value);

/// <summary>One OpenADR 3 event.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Priority">The lowest number prevails.</param>
/// <param name="Intervals">Its values, once through.</param>
/// <param name="Start">When its first interval starts.</param>
/// <param name="Cycle">The seconds from then until its last one ends.</param>
/// <param name="End">When it ends. If that is after one cycle, the intervals repeat.</param>
internal sealed record AdrEvent(
    string Name, long Priority, IReadOnlyList<AdrInterval> Intervals, long Start, long Cycle, long End)
{
    /// <summary>The currencies that it names for its prices.</summary>
    public IReadOnlyList<string> Currencies { get; init; } = [];

    /// <summary>Its intervals of one signal, cut to a period.</summary>
    public IEnumerable<AdrInterval> Within(AdrSignal signal, long from, long to)
    {
        (from, to) = (Math.Max(from, Start), Math.Min(to, End));
        if (from >= to || Cycle <= 0)
        {
            yield break;
        }

        for (var shift = (from - Start) / Cycle * Cycle; Start + shift < to; shift += Cycle)
        {
            foreach (var interval in Intervals.Where(interval => interval.Signal == signal))
            {
                var (start, end) = (Math.Max(from, interval.Start + shift), Math.Min(to, interval.End + shift));
                if (start < end)
                {
                    yield return interval with { Start = start, End = end };
                }
            }
        }
    }
}
