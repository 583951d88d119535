using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Exchange.Simulator.Files;

/// <summary>One run of readings as a file labels it.</summary>
/// <param name="Meter">The meter, zone or participant; its parts are joined by slashes.</param>
/// <param name="Name">The heading or channel, for messages.</param>
/// <param name="Meaning">What it measures.</param>
internal sealed record Register(string Meter, string Name, Meaning Meaning)
{
    public string Label { get; init; } = "";

    public Unit? Unit { get; init; }

    /// <summary>Whether the user chose this column.</summary>
    public bool IsMapped { get; init; }

    /// <summary>Whether its label names neither a direction nor a tariff.</summary>
    public bool HasUnknownLabel { get; init; }

    /// <summary>Null where the format does not say.</summary>
    public bool? IsCounter { get; init; }

    public string Title => Words.Quote(Label == "" ? Name : Label);
}

/// <summary>The readings of one register, in the order of the file.</summary>
internal sealed class RegisterReadings(ReadingCollector collector, Register register, int capacity)
{
    private readonly List<(int Index, RowTime Moment)> _repeated = [];

    public Register Register { get; set; } = register;

    public List<TraceSample> Samples { get; } = new(capacity);

    /// <summary>Readings at times that the clock did not have.</summary>
    public List<TraceSample> Strays { get; } = [];

    /// <summary>
    /// Adds a reading. NaN stands for an empty cell, which still shows how long the intervals are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowTime moment, double value, int line)
    {
        collector.Admit(moment, value, line);
        if (moment.Fit is ClockFit.Twice or ClockFit.AfterTwice)
        {
            _repeated.Add((Samples.Count, moment));
        }

        if (moment.Fit != ClockFit.Never || !double.IsNaN(value))
        {
            (moment.Fit == ClockFit.Never ? Strays : Samples).Add(
                new TraceSample(moment.Time, moment.Seconds, line, value));
        }
    }

    /// <summary>Gives the second pass through a repeated hour its own times, and puts the readings in order.</summary>
    public void Sort()
    {
        var newestFirst = Samples.Count > 1 && Samples[0].Start > Samples[^1].Start;
        if (newestFirst)
        {
            _repeated.Reverse();
        }

        foreach (var night in _repeated.GroupBy(entry => (entry.Moment.Time + (Stamp.Day / 4)) / (30 * Stamp.Day)))
        {
            Unfold([.. night]);
        }

        _repeated.Clear();
        if (newestFirst)
        {
            Samples.Reverse();
        }

        var samples = CollectionsMarshal.AsSpan(Samples);
        for (var index = 1; index < samples.Length; index++)
        {
            if (samples[index].Start <= samples[index - 1].Start)
            {
                samples.Sort((a, b) => a.Start != b.Start ? a.Start.CompareTo(b.Start) : a.Line.CompareTo(b.Line));
                break;
            }
        }
    }

    private void Unfold(List<(int Index, RowTime Moment)> night)
    {
        var samples = CollectionsMarshal.AsSpan(Samples);
        var times = night.CountBy(entry => entry.Moment.Time).ToDictionary();

        // A logger's times wander by seconds, so that only some of them repeat exactly.
        var repeats = times.Values.Count(count => count > 1);
        var wanders = times.Count > repeats + 1 && times.Keys.Any(time => time % 60 != 0);
        var isRegular = repeats > 0 && !wanders;
        var seen = new HashSet<long>();
        var (previous, wentBack) = (long.MinValue, false);
        foreach (var (index, moment) in night)
        {
            var isSecond = !seen.Add(moment.Time) && seen.Remove(moment.Time);
            (previous, wentBack) = (moment.Time, wentBack || moment.Time < previous);
            if (moment.Fit == ClockFit.Twice && (isRegular ? isSecond : wentBack))
            {
                samples[index].Start += moment.Shift;
            }
            else if (moment.Fit == ClockFit.AfterTwice && !isSecond && times[moment.Time] == 2
                && times.GetValueOrDefault(moment.Time - (2 * moment.Shift)) == 1)
            {
                samples[index].Start -= moment.Shift;
            }
        }
    }
}
