using System.Runtime.InteropServices;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Files;

/// <summary>Recognises the readings of a cumulative counter, and turns them into the energy between them.</summary>
internal static class CumulativeReadings
{
    private const int LookAhead = 200;
    private const int BriefDip = 12;

    /// <summary>How a run of values moves.</summary>
    public readonly record struct Shape(int Rises, int Falls, double UsualRise, double UsualValue)
    {
        public bool Climbs(int risesForEachFall) => Rises >= 2 && Rises >= risesForEachFall * Falls;

        public bool IsFarAboveItsSteps => UsualValue > 20 * UsualRise;
    }

    public static Shape ShapeOf(List<TraceSample> samples)
    {
        var (rises, values) = (new List<double>(), new List<double>());
        int up = 0, down = 0;
        var previous = double.NaN;
        foreach (var sample in CollectionsMarshal.AsSpan(samples))
        {
            if (sample.Value > previous && up++ < 2000)
            {
                rises.Add(sample.Value - previous);
                values.Add(sample.Value);
            }

            down += sample.Value < previous ? 1 : 0;
            previous = double.IsNaN(sample.Value) ? previous : sample.Value;
        }

        rises.Sort();
        values.Sort();
        return up == 0
            ? new Shape(0, down, 0, 0)
            : new Shape(up, down, rises[(rises.Count - 1) / 2], values[values.Count / 2]);
    }

    /// <summary>
    /// Whether the heading and the values show a counter; null for values that never fall but prove nothing.
    /// </summary>
    public static bool? Recognise(Register register, Shape shape)
    {
        var words = Vocabulary.Spell($"{register.Name} {register.Label}");
        var isCounter = (words.HasAny(Vocabulary.Counter) && shape.Rises >= 2 * shape.Falls)
            || (words.HasAny(Vocabulary.MaybeCounter) && shape.Climbs(8) && shape.Rises >= 5)
            || (shape.IsFarAboveItsSteps && shape.Climbs(shape.UsualValue > 200 * shape.UsualRise ? 3 : 8))
            || (shape.Rises >= 24 && shape.Climbs(100));
        return isCounter ? true : shape.Falls == 0 ? null : false;
    }

    /// <summary>
    /// A reading that falls and comes back, or leaps and comes back, is left out. After any other fall the counter has
    /// started again, and the step counts from zero if that is plausible, or else is a gap.
    /// </summary>
    public static void Differentiate(RegisterReadings track, List<string> warnings)
    {
        var list = track.Samples;
        list.RemoveAll(sample => double.IsNaN(sample.Value));
        var plausible = 20 * ShapeOf(list).UsualRise;
        var longStep = Math.Max(6 * 3600, 3 * IntervalBuilder.UsualStep(list));
        var samples = CollectionsMarshal.AsSpan(list);
        List<int> dips = [], resets = [], silences = [];
        var kept = 0;
        var first = samples is [{ Value: 0 }, var second, _, ..] && second.Value > 100 * plausible && plausible > 0
            ? 1
            : 0;
        dips.AddRange(first == 1 ? [samples[0].Line] : []);
        var good = samples.IsEmpty ? default : samples[first];
        for (var index = first + 1; index < samples.Length; index++)
        {
            var sample = samples[index];
            var falls = sample.Value < good.Value;
            if (falls ? ComesBack(samples[index..], good.Value) : IsLeap(samples[index..], good.Value))
            {
                dips.Add(sample.Line);
                continue;
            }

            var seconds = (int)Math.Min(sample.Start - good.Start, int.MaxValue);
            (falls ? resets : seconds > longStep ? silences : null)?.Add(sample.Line);
            if (!falls || (sample.Value >= 0 && sample.Value <= plausible && sample.Value < good.Value / 2))
            {
                samples[kept++] =
                    new TraceSample(good.Start, seconds, sample.Line, sample.Value - (falls ? 0 : good.Value));
            }

            good = sample;
        }

        CollectionsMarshal.SetCount(list, kept);
        void Report(List<int> lines, string what, string rule) => warnings.AddRange(lines.Count == 0
            ? []
            : [$"The counter {track.Register.Title} {what} {Names.Count(lines.Count, "time")} (first at "
                + $"line {lines[0]}); {rule}."]);
        Report(dips, "dips or leaps and comes back", "those readings are left out");
        Report(resets, "is reset", "counting goes on from the new value");
        Report(silences, "has a long pause", "the energy is spread evenly over each");
    }

    private static bool ComesBack(ReadOnlySpan<TraceSample> ahead, double level)
    {
        var fall = level - ahead[0].Value;
        for (var index = 1; index < Math.Min(ahead.Length, LookAhead); index++)
        {
            if (ahead[index].Value >= level)
            {
                // A counter that was reset also regains its level, but step by step.
                return fall < level / 10
                    || (index <= BriefDip && ahead[index].Value - ahead[index - 1].Value > fall * 0.9);
            }
        }

        return false;
    }

    private static bool IsLeap(ReadOnlySpan<TraceSample> ahead, double level) =>
        ahead.Length > 1 && ahead[1].Value < ahead[0].Value && ahead[1].Value >= level && ahead[1].Value > 0
        && !ComesBack(ahead[1..], ahead[0].Value);
}
