namespace Exchange.Simulator.Files;

/// <summary>
/// Spreads a trace over a grid. A gap of up to two hours is bridged by a straight line (a price is held). A longer one
/// is copied from the nearest like day: the same weekday if there is one, except for weather.
/// </summary>
internal sealed class Resampler(Trace trace, TimeGrid grid, int interval)
{
    public const int ShortGap = 2 * 3600;
    private const int Day = 86_400;

    private readonly long _start = grid.Start.ToUnixTimeSeconds();
    private readonly long _end = grid.End.ToUnixTimeSeconds();
    private readonly long _step = (long)grid.Step.TotalSeconds;
    private readonly double[] _sums = new double[grid.Count];
    private double? _meanRate;

    /// <summary>The rate summed over the seconds of each step.</summary>
    public double[] Run()
    {
        var time = _start;
        foreach (ref readonly var sample in trace.Within(_start, _end))
        {
            if (sample.Start > time)
            {
                Fill(time, sample.Start);
            }

            Spread(Math.Max(sample.Start, _start), Math.Min(sample.End, _end), trace.Rate(sample));
            time = sample.End;
        }

        if (time < _end)
        {
            Fill(time, _end);
        }

        return _sums;
    }

    private void Spread(long from, long to, double rate)
    {
        for (var cell = (from - _start) / _step; from < to; cell++)
        {
            var until = Math.Min(to, _start + ((cell + 1) * _step));
            _sums[cell] += rate * (until - from);
            from = until;
        }
    }

    private void Fill(long from, long to)
    {
        var next = trace.IndexAt(from);
        TraceSample? before = next > 0 ? trace.Samples[next - 1] : null;
        TraceSample? after = next < trace.Samples.Length ? trace.Samples[next] : null;
        var isShort = (after?.Start ?? to) - (before?.End ?? from) <= ShortGap;
        for (var time = from; time < to; time += interval)
        {
            var until = Math.Min(to, time + interval);
            var rate = isShort ? Bridge(before, after, (time + until) / 2.0) : LikeDay(before, after, time, until);
            Spread(time, until, rate);
        }
    }

    private double Bridge(TraceSample? before, TraceSample? after, double time)
    {
        if (before is not { } left || after is not { } right || trace.Channel == Channel.Price)
        {
            return trace.Rate((before ?? after)!.Value);
        }

        var (from, to) = (left.Start + (left.Seconds / 2.0), right.Start + (right.Seconds / 2.0));
        return double.Lerp(trace.Rate(left), trace.Rate(right), (time - from) / (to - from));
    }

    private double LikeDay(TraceSample? before, TraceSample? after, long from, long to)
    {
        long[] cycles = trace.Channel.Kind() == DataKind.Weather ? [Day] : [7 * Day, Day];
        foreach (var cycle in cycles)
        {
            long Beyond(long distance) => (distance + cycle - 1) / cycle * cycle;
            var back = Beyond(to - (before?.End ?? from));
            var ahead = Beyond((after?.Start ?? to) - from);
            for (var further = 0L; further < 4 * cycle; further += cycle)
            {
                var (earlier, later) = (-back - further, ahead + further);
                var (near, far) = back <= ahead ? (earlier, later) : (later, earlier);
                if ((MeanRate(from + near, to + near) ?? MeanRate(from + far, to + far)) is { } rate)
                {
                    return rate;
                }
            }
        }

        return _meanRate ??= MeanRate(long.MinValue, long.MaxValue) ?? 0;
    }

    private double? MeanRate(long from, long to) =>
        trace.Integrate(from, to) is (var sum, > 0 and var seconds) ? sum / seconds : null;
}
