namespace Exchange.Simulator.Files;

/// <summary>When a file has readings, in Unix seconds.</summary>
/// <param name="Start">The start of the first interval.</param>
/// <param name="LastStart">The start of the last.</param>
/// <param name="End">The end of the last.</param>
/// <param name="Interval">The commonest length of an interval.</param>
/// <param name="Intervals">How many distinct starts there are.</param>
/// <param name="Missing">How many intervals would fill the gaps between them.</param>
internal sealed record Coverage(long Start, long LastStart, long End, int Interval, int Intervals, long Missing)
{
    public static Coverage Of(IReadOnlyList<Trace> traces)
    {
        var next = new int[traces.Count];
        var lengths = new DurationCounts();
        var (first, last, end, count) = (long.MaxValue, long.MinValue, long.MinValue, 0);
        var gaps = new List<long>();
        while (Earliest(traces, next) is { } sample)
        {
            if (sample.Start != last)
            {
                if (count++ > 0 && sample.Start > end)
                {
                    gaps.Add(sample.Start - end);
                }

                lengths.Add(sample.Seconds);
            }

            (first, last, end) = (Math.Min(first, sample.Start), sample.Start, Math.Max(end, sample.End));
        }

        var interval = (int)lengths.Commonest;
        var missing = gaps.Sum(gap => Math.Max(1, (gap + (interval / 2)) / interval));
        return new Coverage(first, last, end, interval, count, missing);
    }

    /// <summary>The same readings within a longer period, whose ends count as missing.</summary>
    public Coverage Widen((long Start, long End) period) => this with
    {
        Start = period.Start,
        LastStart = LastStart + period.End - End,
        End = period.End,
        Missing = Missing + ((Start - period.Start + period.End - End) / Interval),
    };

    private static TraceSample? Earliest(IReadOnlyList<Trace> traces, int[] next)
    {
        var (chosen, start) = (-1, long.MaxValue);
        for (var index = 0; index < next.Length; index++)
        {
            var samples = traces[index].Samples;
            if (next[index] < samples.Length && samples[next[index]].Start < start)
            {
                (chosen, start) = (index, samples[next[index]].Start);
            }
        }

        return chosen < 0 ? null : traces[chosen].Samples[next[chosen]++];
    }
}
