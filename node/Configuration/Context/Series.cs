using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// A quantity that changes in steps over time: a power, a price or a temperature. It is immutable, allocates nothing
/// when read, and has a value before the start and after the end too. Seconds count from the calendar's start.
/// </summary>
public abstract class Series(Calendar calendar)
{
    public Calendar Calendar { get; } = calendar;

    /// <summary>No value is lower.</summary>
    public abstract double Min { get; }

    /// <summary>No value is higher.</summary>
    public abstract double Max { get; }

    /// <summary>The mean over a slot.</summary>
    public virtual double this[Slot slot] => Mean(Calendar.SecondOf(slot), Calendar.SecondOf(slot + 1));

    public static Series Constant(Calendar calendar, double value) => new ConstantSeries(calendar, value);

    /// <summary>One value a slot, repeating.</summary>
    public static Series Repeating(Calendar calendar, double[] values) =>
        new SampledSeries(calendar, 0, calendar.SlotSeconds, values);

    /// <summary>Values at a fixed interval from <paramref name="firstSecond"/>, repeating.</summary>
    public static Series Sampled(Calendar calendar, long firstSecond, int intervalSeconds, double[] values) =>
        new SampledSeries(calendar, firstSecond, intervalSeconds, values);

    public double At(Instant instant) => At(Calendar.SecondOf(instant), out _);

    public double At(long second) => At(second, out _);

    /// <summary>The value at a second, and a later second before which it does not change.</summary>
    public abstract double At(long second, out long until);

    /// <summary>The mean from one second up to a later one.</summary>
    public double Mean(long from, long to)
    {
        var value = At(from, out var until);
        if (until >= to)
        {
            return value;
        }

        // Summing differences keeps the mean of equal values exact.
        double excess = 0;
        for (var second = until; second < to; second = until)
        {
            excess += (At(second, out until) - value) * (Math.Min(until, to) - second);
        }

        return value + (excess / (to - from));
    }

    /// <summary>The slot's mean as a price per kWh.</summary>
    public Price PriceIn(Slot slot) => new((long)Math.Round(this[slot] * 1e6, MidpointRounding.AwayFromZero));

    public Series Plus(Series other) => new CombinedSeries(this, other, multiply: false);

    public Series Times(Series other) => new CombinedSeries(this, other, multiply: true);

    public Series Times(double factor) => factor == 1 ? this : Times(Constant(Calendar, factor));
}

internal sealed class ConstantSeries(Calendar calendar, double value) : Series(calendar)
{
    public override double Min => value;

    public override double Max => value;

    public override double this[Slot slot] => value;

    public override double At(long second, out long until)
    {
        until = long.MaxValue;
        return value;
    }
}

internal sealed class SampledSeries(Calendar calendar, long first, int interval, double[] values) : Series(calendar)
{
    private readonly bool _onePerSlot = first == 0 && interval == calendar.SlotSeconds;

    public override double Min { get; } = values.Min();

    public override double Max { get; } = values.Max();

    public override double this[Slot slot] => _onePerSlot ? Sample(slot.Number) : base[slot];

    public override double At(long second, out long until)
    {
        var index = Calendar.FloorDivide(second - first, interval);
        until = first + ((index + 1) * interval);
        return Sample(index);
    }

    private double Sample(long index) => (ulong)index < (ulong)values.Length
        ? values[index]
        : values[index - (Calendar.FloorDivide(index, values.Length) * values.Length)];
}

internal sealed class CombinedSeries(Series left, Series right, bool multiply) : Series(left.Calendar)
{
    public override double Min => Corners.Min();

    public override double Max => Corners.Max();

    private double[] Corners =>
    [
        Combine(left.Min, right.Min), Combine(left.Min, right.Max),
        Combine(left.Max, right.Min), Combine(left.Max, right.Max),
    ];

    public override double At(long second, out long until)
    {
        var value = Combine(left.At(second, out until), right.At(second, out var rightUntil));
        until = Math.Min(until, rightUntil);
        return value;
    }

    private double Combine(double a, double b) => multiply ? a * b : a + b;
}
