using System.Runtime.InteropServices;

namespace Exchange.Simulator.Files;

/// <summary>A value that holds for some seconds from a Unix time, and the line that it came from.</summary>
internal record struct TraceSample(long Start, int Seconds, int Line, double Value)
{
    public readonly long End => Start + Seconds;
}

/// <summary>
/// One channel's samples, in order and without overlaps. Energy adds up over time; the rest are levels.
/// </summary>
internal sealed class Trace(Channel channel, List<TraceSample> samples)
{
    private readonly bool _isEnergy = channel.IsEnergy();

    public Channel Channel => channel;

    public ReadOnlySpan<TraceSample> Samples => CollectionsMarshal.AsSpan(samples);

    /// <summary>The level, or the energy a second.</summary>
    public double Rate(in TraceSample sample) => _isEnergy ? sample.Value / sample.Seconds : sample.Value;

    /// <summary>The part of a sample that lies in a period.</summary>
    public TraceSample Cut(in TraceSample sample, long from, long to)
    {
        var start = Math.Max(from, sample.Start);
        var seconds = (int)(Math.Min(to, sample.End) - start);
        var value = _isEnergy && seconds != sample.Seconds ? sample.Value * seconds / sample.Seconds : sample.Value;
        return new TraceSample(start, seconds, sample.Line, value);
    }

    /// <summary>The samples that overlap a period.</summary>
    public ReadOnlySpan<TraceSample> Within(long from, long to)
    {
        var (first, last) = (IndexAt(from), IndexAt(to));
        return Samples[first..(last < samples.Count && samples[last].Start < to ? last + 1 : last)];
    }

    /// <summary>The index of the first sample that ends after a time.</summary>
    public int IndexAt(long time)
    {
        var (low, high) = (0, samples.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = samples[middle].End > time ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    /// <summary>The rate summed over the seconds of a period that have a sample, and how many those are.</summary>
    public (double Sum, long Seconds) Integrate(long from = long.MinValue, long to = long.MaxValue)
    {
        var (sum, lost, covered) = (0.0, 0.0, 0L);
        foreach (ref readonly var sample in Within(from, to))
        {
            // Kahan's summation keeps the total of a million readings exact to the watt-hour's millionth.
            var part = Cut(sample, from, to);
            var term = (_isEnergy ? part.Value : part.Value * part.Seconds) - lost;
            var next = sum + term;
            (lost, sum) = (next - sum - term, next);
            covered += part.Seconds;
        }

        return (sum, covered);
    }

    /// <summary>Joins two traces of energy wherever either has a sample; the other then counts as zero.</summary>
    public static Trace Combine(Channel channel, Trace first, Trace second, Func<double, double, double> join)
    {
        ReadOnlySpan<TraceSample> left = first.Samples, right = second.Samples;
        var joined = new List<TraceSample>(Math.Max(left.Length, right.Length));
        var none = new TraceSample(long.MaxValue, 0, 0, 0);
        for (var time = long.MinValue; !left.IsEmpty || !right.IsEmpty;)
        {
            var (a, b) = (left.IsEmpty ? none : left[0], right.IsEmpty ? none : right[0]);
            var start = Math.Max(time, Math.Min(a.Start, b.Start));
            var (inA, inB) = (a.Start <= start, b.Start <= start);
            time = Math.Min(inA ? a.End : a.Start, inB ? b.End : b.Start);
            var value = join(inA ? first.Cut(a, start, time).Value : 0, inB ? second.Cut(b, start, time).Value : 0);
            joined.Add(new TraceSample(start, (int)(time - start), inA ? a.Line : b.Line, value));
            left = a.End == time ? left[1..] : left;
            right = b.End == time ? right[1..] : right;
        }

        return new Trace(channel, joined);
    }
}
