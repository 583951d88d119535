using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Exchange.Wallet.Terminal;
using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>
/// Finds what is wrong with readings. Dead stretches and spikes are removed only on request, and become gaps.
/// </summary>
internal static class QualityChecks
{
    private const double SpikeFactor = 20;
    private const double SpikeKilowatts = 25;

    public static Trace Examine(Trace trace, List<Trace> all, ReadOptions options, List<string> warnings)
    {
        if (trace.Channel.Kind() == DataKind.Weather)
        {
            return WithinNature(trace, warnings);
        }

        if (!trace.Channel.IsEnergy())
        {
            return trace;
        }

        var name = trace.Channel.Name();
        var removed = new List<Range>();
        string Outcome(bool repair, string fault) =>
            repair ? "They are filled like gaps." : $"They are kept; set 'repair' to {fault} to fill them like gaps.";
        if (DeadStretches(trace, all) is [var dead, ..] stretches)
        {
            var hours = stretches.Sum(range => trace.Samples[range][^1].End - trace.Samples[range][0].Start) / 3600;
            var since = Zones.Spell(trace.Samples[dead.Start].Start);
            warnings.Add($"The {name} is zero for {hours:N0} hours in {Names.Count(stretches.Count, "dead period")}, "
                + $"the first from {since}. {Outcome(options.RepairDeadStretches, "dead")}");
            removed.AddRange(options.RepairDeadStretches ? stretches : []);
        }

        if (all is [{ Channel: Channel.Import }] && RestsAtNight(trace, options.TimeZone ?? options.DefaultZone))
        {
            warnings.Add("The values are read as import, but are zero every night, like those of solar panels. "
                + "If they are export, set 'positive' to export.");
        }

        if (Spikes(trace) is [var spike, ..] spikes)
        {
            var first = trace.Samples[spike.Start];
            warnings.Add(
                $"The {name} has {Names.Count(spikes.Count, "spike")}, the first of {trace.Rate(first) * 3600:N0} kW "
                + $"at line {first.Line}. {Outcome(options.RepairSpikes, "spikes")}");
            removed.AddRange(options.RepairSpikes ? spikes : []);
        }

        if (removed.Count == 0)
        {
            return trace;
        }

        var samples = trace.Samples.ToArray();
        removed.ForEach(range => samples.AsSpan(range).Clear());
        return new Trace(trace.Channel, [.. samples.Where(sample => sample.Seconds > 0)]);
    }

    /// <summary>Loggers write -999 or -9999 for no value. It counts as that if no other value is near.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void DropMarkers(RegisterReadings track, List<string> warnings)
    {
        static bool IsMarker(double value) => value is -999 or -999.9 or -9999 or -9999.9 or -99_999 or -999_999;
        var samples = CollectionsMarshal.AsSpan(track.Samples);
        var (count, first, lowest) = (0, default(TraceSample), 0.0);
        foreach (ref readonly var sample in samples)
        {
            if (sample.Value < 0)
            {
                first = IsMarker(sample.Value) && count++ == 0 ? sample : first;
                lowest = sample.Value < lowest && !IsMarker(sample.Value) ? sample.Value : lowest;
            }
        }

        if (count == 0 || count == samples.Length || lowest < first.Value / 10)
        {
            return;
        }

        foreach (ref var sample in samples)
        {
            sample.Value = IsMarker(sample.Value) ? double.NaN : sample.Value;
        }

        warnings.Add($"{Names.Count(count, "value")} of {track.Register.Title} like {first.Value} (see line "
            + $"{first.Line}) taken as missing.");
    }

    /// <summary>One warning for the channels that lack the same stretches.</summary>
    public static IEnumerable<string> Gaps(IReadOnlyList<Trace> traces, Coverage coverage) =>
        from trace in traces
        group trace.Channel.Name() by GapsOf(trace, coverage) into alike
        let gaps = alike.Key
        where gaps.Count > 0
        select $"{Names.Count(gaps.Count, "gap")} in {string.Join(", ", alike)}: "
            + $"{gaps.Seconds / 3600.0:#,0.##} h in all, the first from {Zones.Spell(gaps.First)}. "
            + "A simulation bridges gaps of up to 2 h, and fills longer ones from the nearest like day.";

    private static (int Count, long Seconds, long First) GapsOf(Trace trace, Coverage coverage)
    {
        (int Count, long Seconds, long First) gaps = default;
        var time = coverage.Start;
        void Reach(long next) =>
            gaps = next > time
                ? (gaps.Count + 1, gaps.Seconds + next - time, gaps.Count == 0 ? time : gaps.First)
                : gaps;
        foreach (ref readonly var sample in trace.Samples)
        {
            Reach(sample.Start);
            time = sample.End;
        }

        Reach(coverage.End);
        return gaps;
    }

    private static List<Range> DeadStretches(Trace trace, List<Trace> all)
    {
        // A home with panels and a battery can go days without importing, but not without importing or exporting.
        var other =
            all.Find(other => trace.Channel == Channel.Import && other.Channel is Channel.Export or Channel.Load);
        var shortest = trace.Channel switch
        {
            Channel.Load => 6 * 3600,
            Channel.Import => Stamp.Day,
            _ => 7 * Stamp.Day,
        };
        var samples = trace.Samples;
        var stretches = new List<Range>();
        for (var start = 0; start < samples.Length && trace.Channel != Channel.Export; start++)
        {
            var end = start;
            while (end < samples.Length && samples[end].Value == 0)
            {
                end++;
            }

            var isAllThereIs = end - start == samples.Length && trace.Channel == Channel.Generation;
            if (end > start && samples[end - 1].End - samples[start].Start >= shortest && !isAllThereIs
                && !(other?.Integrate(samples[start].Start, samples[end - 1].End).Sum > 0))
            {
                stretches.Add(start..end);
            }

            start = end;
        }

        return stretches;
    }

    /// <summary>Whether a file of two days or more has nothing at all in 6 to 16 hours around 1:00.</summary>
    private static bool RestsAtNight(Trace trace, DateTimeZone? zone)
    {
        var samples = trace.Samples;
        var start = Instant.FromUnixTimeSeconds(samples.IsEmpty ? 0 : samples[0].Start);
        var offset = zone?.GetUtcOffset(start).Seconds ?? 0;
        var (seen, busy) = (0u, 0u);
        foreach (ref readonly var sample in samples)
        {
            var hour = 1u << (Stamp.TimeOfDay(sample.Start + offset) / 3600);
            (seen, busy) = (seen | hour, sample.Value > 0 ? busy | hour : busy);
        }

        return uint.PopCount(seen) == 24 && uint.PopCount(busy) is >= 8 and <= 18 && (busy & 0b10) == 0
            && samples[^1].End - samples[0].Start >= 2 * Stamp.Day;
    }

    private static List<Range> Spikes(Trace trace)
    {
        var samples = trace.Samples;
        var rates = new List<double>();
        for (var index = 0; index < samples.Length; index += (samples.Length / 4000 * 2) + 1)
        {
            if (samples[index].Value > 0)
            {
                rates.Add(trace.Rate(samples[index]));
            }
        }

        rates.Sort();
        var high = rates.Count < 4 ? double.PositiveInfinity : rates[(int)((rates.Count - 1) * 0.95)];
        var limit = Math.Max(SpikeFactor * high, SpikeKilowatts / 3600);
        var spikes = new List<Range>();
        for (var index = 0; index < samples.Length; index++)
        {
            if (trace.Rate(samples[index]) > limit)
            {
                spikes.Add(index..(index + 1));
            }
        }

        return spikes;
    }

    /// <summary>Weather files mark a missing value with one like 99.9 or -9900.</summary>
    private static Trace WithinNature(Trace trace, List<string> warnings)
    {
        var (lowest, floor, highest) = trace.Channel switch
        {
            Channel.Temperature => (-90, -90, 70),
            Channel.Wind => (0, 0, 98),
            _ => (-50, 0, 2000),
        };
        var samples = trace.Samples.ToArray().ToLookup(sample => sample.Value >= lowest && sample.Value <= highest);
        if (samples[false].ToList() is [var first, ..] impossible)
        {
            warnings.Add($"{Names.Count(impossible.Count, "value")} of {trace.Channel.Name()} outside {floor} to "
                + $"{highest} (see line {first.Line}) taken as missing. If the unit is another, set 'unit'.");
        }

        return new Trace(
            trace.Channel, [.. samples[true].Select(sample => sample with { Value = Math.Max(floor, sample.Value) })]);
    }
}
