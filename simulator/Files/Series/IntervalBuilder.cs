using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Files;

/// <summary>Makes sorted readings into intervals that do not overlap.</summary>
internal static class IntervalBuilder
{
    private const int Hour = 3600;

    /// <summary>The commonest step from one reading to the next; zero if there is only one.</summary>
    public static long UsualStep(List<TraceSample> samples)
    {
        var steps = new DurationCounts();
        for (var index = 1; index < samples.Count; index++)
        {
            if (samples[index].Start > samples[index - 1].Start)
            {
                steps.Add(samples[index].Start - samples[index - 1].Start);
            }
        }

        return Math.Min(steps.Commonest, 366L * Stamp.Day);
    }

    /// <summary>
    /// Leaves one reading for each time: the later row, or the sum where a clock change doubled an hour.
    /// </summary>
    public static void RemoveRepeats(RegisterReadings track, ReadingCollector collector, bool adds)
    {
        var samples = CollectionsMarshal.AsSpan(track.Samples);
        var isClockChange = adds && collector.HasClockTimes && !collector.IsDaily;
        for (var index = 1; index < samples.Length && isClockChange; index++)
        {
            isClockChange = samples[index].Start != samples[index - 1].Start || IsNightOfChange(samples[index].Start);
        }

        int kept = 0, repeats = 0, conflicts = 0, line = 0;
        foreach (var sample in samples)
        {
            if (kept == 0 || samples[kept - 1].Start != sample.Start || IsOtherLength(samples[kept - 1], sample))
            {
                samples[kept++] = sample;
                continue;
            }

            ref var earlier = ref samples[kept - 1];
            var differs = Math.Abs(earlier.Value - sample.Value) > 0;
            line = repeats++ == 0 || (differs && conflicts == 0) ? sample.Line : line;
            conflicts += differs ? 1 : 0;
            earlier.Value = double.IsNaN(sample.Value) ? earlier.Value
                : isClockChange && !double.IsNaN(earlier.Value) ? earlier.Value + sample.Value
                : sample.Value;
        }

        CollectionsMarshal.SetCount(track.Samples, kept);
        if (conflicts > 2 && conflicts > kept / 2 && !isClockChange)
        {
            throw collector.Source.Error(
                $"Most times occur more than once with different values of {track.Register.Title}.",
                collector.Spare is { Name: var name, Cells: var cells }
                    ? $"The column {Words.Quote(name)} may tell them apart. " + ReadOptions.Advise(
                        "columns", $"\"meter={name}\", or \"import={name}:{cells[0]}\" and likewise for export")
                    : "A column must tell them apart. "
                        + ReadOptions.Advise("columns", "meter=, register= or time=HEADING"),
                line);
        }

        if (repeats > 0)
        {
            collector.Warnings.Add(isClockChange
                ? $"An hour occurs twice (line {line}), as when clocks go back, and both are counted in it. "
                    + "The right 'timezone' gives each its own time."
                : $"{Names.Count(repeats, "row")} for a time that is already there (see line {line}): each time "
                    + "counts once"
                    + (conflicts > 0 ? $", and where values differ ({conflicts:N0}), the later row holds." : "."));
        }
    }

    /// <summary>Puts a reading whose time the clock skipped into the hour after, which may already have one.</summary>
    public static void PlaceStrays(RegisterReadings track, ReadingCollector collector, bool adds)
    {
        var byStart = Comparer<TraceSample>.Create((a, b) => a.Start.CompareTo(b.Start));
        var unplaced = new List<TraceSample>();
        foreach (var stray in track.Strays)
        {
            if (track.Samples.BinarySearch(stray, byStart) is >= 0 and var index)
            {
                ref var sample = ref CollectionsMarshal.AsSpan(track.Samples)[index];
                sample.Value = double.IsNaN(sample.Value) ? stray.Value : sample.Value + (adds ? stray.Value : 0);
            }
            else
            {
                unplaced.Add(stray);
            }
        }

        if (unplaced.Count > 0)
        {
            track.Samples.AddRange(unplaced.DistinctBy(stray => stray.Start));
            track.Samples.Sort(byStart);
        }

        if (track.Strays.Find(stray => stray.Value != 0) is { Line: > 0 } first)
        {
            collector.Warnings.Add($"Line {first.Line} has a time that the zone's clock did not have; it is counted in "
                + "the hour after. If the file keeps one offset all year, set 'timezone' to that offset.");
        }
    }

    /// <summary>
    /// Gives a reading without a stated length the time to its neighbour. A longer step is a gap, unless several in a
    /// row show that the meter's interval changed, or the readings come at no fixed step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Measure(List<TraceSample> list, long usual, bool stampsAreEnds, bool holds)
    {
        // Seen backwards in time, ends are starts.
        var samples = CollectionsMarshal.AsSpan(list);
        Mirror(samples, stampsAreEnds);
        long Step(int index) => index >= 0 && index + 1 < list.Count ? list[index + 1].Start - list[index].Start : 0;
        var offBeat = 0;
        for (var index = 0; index < samples.Length; index++)
        {
            offBeat += (holds ? Step(index) > usual : Step(index) % usual != 0) ? 1 : 0;
        }

        var isRegular = offBeat * (holds ? 2 : 4) < samples.Length;
        var longest = isRegular ? usual * 1.4 : holds ? 366.0 * Stamp.Day : Math.Max(usual * 1.4, Hour);
        var last = usual;
        for (var index = 0; index < samples.Length; index++)
        {
            var step = Step(index);
            var isRun = step > longest && step <= Hour && (Step(index + 1) == step
                ? Step(index - 1) == step || Step(index + 2) == step
                : Step(index - 1) == step && Step(index - 2) == step);
            last = samples[index].Seconds > 0 ? samples[index].Seconds
                : step > 0 && (step <= longest || isRun) ? step
                : Math.Min(step > 0 ? step : last, usual > Hour || !isRegular ? usual : last);
            samples[index].Seconds = (int)last;
        }

        Mirror(samples, stampsAreEnds);
    }

    /// <summary>Where intervals overlap, the shorter holds, and the longer keeps its share of the rest.</summary>
    public static Trace Separate(Channel channel, List<TraceSample> list, List<string> warnings)
    {
        var trace = new Trace(channel, list);
        var samples = CollectionsMarshal.AsSpan(list);
        int kept = 0, line = 0;
        foreach (var next in samples)
        {
            var sample = next;
            while (kept > 0 && samples[kept - 1] is var earlier && sample.Start < earlier.End && sample.Seconds > 0)
            {
                line = line == 0 ? sample.Line : line;
                if (sample.Seconds >= earlier.Seconds)
                {
                    sample = sample.End > earlier.End ? trace.Cut(sample, earlier.End, sample.End) : default;
                }
                else if (earlier.Start < sample.Start)
                {
                    samples[kept - 1] = trace.Cut(earlier, earlier.Start, sample.Start);
                }
                else
                {
                    kept--;
                }
            }

            if (sample.Seconds > 0)
            {
                samples[kept++] = sample;
            }
        }

        CollectionsMarshal.SetCount(list, kept);
        if (line > 0)
        {
            warnings.Add($"Some intervals overlap (see line {line}); the shorter one holds.");
        }

        return trace;
    }

    private static bool IsOtherLength(TraceSample a, TraceSample b) =>
        a.Seconds != b.Seconds && Math.Min(a.Seconds, b.Seconds) > 0
        && Math.Max(a.Seconds, b.Seconds) <= 366 * Stamp.Day;

    private static bool IsNightOfChange(long time) => DateTime.UnixEpoch.AddSeconds(time) is
    { DayOfWeek: DayOfWeek.Sunday, Hour: <= 3 } and ({ Month: 10, Day: >= 25 } or { Month: 4 or 11, Day: <= 7 });

    private static void Mirror(Span<TraceSample> samples, bool stampsAreEnds)
    {
        if (!stampsAreEnds)
        {
            return;
        }

        samples.Reverse();
        foreach (ref var sample in samples)
        {
            sample.Start = -sample.End;
        }
    }
}
