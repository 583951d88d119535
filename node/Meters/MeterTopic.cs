namespace Exchange.Node.Meters;

/// <summary>A number from a meter, in watt-hours or watts, and the Unix millisecond at which it came.</summary>
internal readonly record struct Sample(long At, decimal Value);

/// <summary>Energy that passed between two Unix milliseconds.</summary>
internal readonly record struct MeteredEnergy(long From, long To, decimal WattHours)
{
    /// <summary>Whether more may have passed, because the counter jumped.</summary>
    public bool IsGuess { get; init; }
}

/// <summary>One topic of one <see cref="Meters.Source"/>. It turns samples into flows.</summary>
internal sealed class MeterTopic
{
    private const decimal MillisecondsPerHour = 3_600_000;

    /// <summary>A counter that keeps more of its count than this has gone back to a saved one, not to zero.</summary>
    private const decimal RollBack = 0.9m;

    public required string Source { get; init; }

    public required string Topic { get; init; }

    /// <summary>The last sample that was believed.</summary>
    public required Sample Last { get; set; }

    /// <summary>A count that fell or leapt. It is believed only once the counter goes on from there.</summary>
    public Sample? Suspect { get; set; }

    /// <summary>Takes a counter's value.</summary>
    public MeteredEnergy[] Count(Sample next, MeterSettings settings)
    {
        var (last, suspect) = (Last, Suspect);
        if (Follows(last, next, settings))
        {
            (Last, Suspect) = (next, null);
            return [new(last.At, next.At, next.Value - last.Value)];
        }

        // A device that is starting may repeat a zero, so standing still confirms nothing.
        if (suspect is not { } jump || next.Value == jump.Value || !Follows(jump, next, settings))
        {
            Suspect = next;
            return [];
        }

        (Last, Suspect) = (next, null);
        var fromZero = jump.Value < RollBack * last.Value && Follows(last with { Value = 0 }, jump, settings);
        return
        [
            new(last.At, jump.At, fromZero ? jump.Value : 0) { IsGuess = true },
            new(jump.At, next.At, next.Value - jump.Value),
        ];
    }

    /// <summary>Takes a power. The one before it held until now, or until it went stale.</summary>
    public MeteredEnergy[] Hold(Sample next, MeterSettings settings)
    {
        var (from, watts) = Last;
        var to = Math.Min(next.At, from + (long)settings.Stale.TotalMilliseconds);
        Last = next;
        return [new(from, to, watts * (to - from) / MillisecondsPerHour)];
    }

    /// <summary>Whether a counter can have come from one value to the other. Its messages may lag a little.</summary>
    private static bool Follows(Sample before, Sample after, MeterSettings settings)
    {
        var hours = (after.At - before.At + (long)settings.Stale.TotalMilliseconds) / MillisecondsPerHour;
        return after.Value >= before.Value && after.Value - before.Value <= settings.MaxWatts * hours;
    }
}
