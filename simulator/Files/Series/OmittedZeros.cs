namespace Exchange.Simulator.Files;

/// <summary>
/// Restores the zeros that some files leave out. Filled like other gaps, those times would show solar power at night.
/// </summary>
internal static class OmittedZeros
{
    private const int Hour = 3600;
    private const int LongestNight = 20 * Hour;
    private const int ShortestNightHours = 3;

    public static Trace Fill(Trace trace, List<Trace> all, List<string> warnings)
    {
        // A single gap may just as well be a fault, so it takes several.
        var name = trace.Channel.Name();
        var other = all.Find(other =>
            (trace.Channel, other.Channel) is (Channel.Import, Channel.Export) or (Channel.Export, Channel.Import));
        if (other is not null && WhileOtherFlows(trace, other) is [_, _, ..] idle)
        {
            warnings.Add($"The {name} is never zero, and is taken as zero where only {other.Channel.Name()} is given.");
            return With(trace, idle);
        }

        if (trace.Channel is Channel.Export or Channel.Generation && Nights(trace) is [_, _, ..] nights)
        {
            warnings.Add($"The {name} is missing at the same hours every day, and is taken as zero in those nights.");
            return With(trace, nights);
        }

        return trace;
    }

    /// <summary>A meter that shows one direction at a time leaves the other blank.</summary>
    private static List<TraceSample> WhileOtherFlows(Trace trace, Trace other)
    {
        var zeros = new List<TraceSample>();
        foreach (ref readonly var sample in trace.Samples)
        {
            if (sample.Value == 0)
            {
                return zeros;
            }
        }

        foreach (ref readonly var sample in other.Samples)
        {
            if (sample.Value > 0 && trace.Within(sample.Start, sample.End).IsEmpty)
            {
                zeros.Add(sample with { Value = 0 });
            }
        }

        return zeros;
    }

    /// <summary>An inverter writes no rows at night. Finds the gaps at hours for which no day has a reading.</summary>
    private static List<TraceSample> Nights(Trace trace)
    {
        static uint HourBit(long time) => 1u << (Stamp.TimeOfDay(time) / Hour);
        var samples = trace.Samples;
        var awake = 0u;
        foreach (ref readonly var sample in samples)
        {
            awake |= HourBit(sample.Start);
            if (sample.Seconds > Hour || uint.PopCount(awake) > 24 - ShortestNightHours)
            {
                return [];
            }
        }

        var nights = new List<TraceSample>();
        for (var index = 1; index < samples.Length; index++)
        {
            var (dusk, seconds) = (samples[index - 1].End, samples[index].Start - samples[index - 1].End);
            if (seconds is >= ShortestNightHours * Hour and <= LongestNight
                && Enumerable.Range(0, (int)seconds / Hour).Any(hour => (awake & HourBit(dusk + (hour * Hour))) == 0))
            {
                nights.Add(new TraceSample(dusk, (int)seconds, samples[index].Line, 0));
            }
        }

        return nights;
    }

    private static Trace With(Trace trace, List<TraceSample> zeros) =>
        new(trace.Channel, [.. trace.Samples.ToArray().Concat(zeros).OrderBy(sample => sample.Start)]);
}
