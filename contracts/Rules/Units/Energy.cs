namespace Exchange.Rules;

/// <summary>Whole watt-hours. Where it has a sign, consumption and purchases are positive.</summary>
public readonly record struct Energy(long WattHours) : IComparable<Energy>
{
    public static Energy Zero => default;

    /// <summary>The most that one participant can trade or meter in one slot: 2 GWh.</summary>
    public static Energy SlotLimit => new(2_000_000_000);

    public decimal KilowattHours => WattHours / 1000m;

    /// <summary>Rounds to the nearest watt-hour.</summary>
    public static Energy FromKilowattHours(decimal kilowattHours) =>
        new((long)Math.Round(kilowattHours * 1000, MidpointRounding.AwayFromZero));

    public static Energy Min(Energy a, Energy b) => new(Math.Min(a.WattHours, b.WattHours));

    public static Energy Max(Energy a, Energy b) => new(Math.Max(a.WattHours, b.WattHours));

    internal static Energy Abs(Energy a) => new(Math.Abs(a.WattHours));

    internal static Energy Clamp(Energy a, Energy lowest, Energy highest) => Max(lowest, Min(a, highest));

    /// <summary>Cuts an amount to a bound on the same side of zero, and to nothing if it is on the other.</summary>
    internal static Energy UpTo(Energy amount, Energy bound) => Clamp(amount, Min(bound, Zero), Max(bound, Zero));

    public static Energy operator +(Energy a, Energy b) => new(a.WattHours + b.WattHours);

    public static Energy operator -(Energy a, Energy b) => new(a.WattHours - b.WattHours);

    public static Energy operator -(Energy a) => new(-a.WattHours);

    public static Money operator *(Energy energy, Price price) => new(Math.BigMul(energy.WattHours, price.Millionths));

    public static bool operator <(Energy a, Energy b) => a.WattHours < b.WattHours;

    public static bool operator >(Energy a, Energy b) => a.WattHours > b.WattHours;

    public static bool operator <=(Energy a, Energy b) => a.WattHours <= b.WattHours;

    public static bool operator >=(Energy a, Energy b) => a.WattHours >= b.WattHours;

    /// <summary>What falls in some of a slot's seconds, rounded towards zero.</summary>
    internal Energy Share(int seconds, int ofSeconds) => new((long)(Math.BigMul(WattHours, seconds) / ofSeconds));

    public int CompareTo(Energy other) => WattHours.CompareTo(other.WattHours);

    public override string ToString() => FormattableString.Invariant($"{KilowattHours} kWh");
}
