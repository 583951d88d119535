namespace Exchange.Rules;

/// <summary>Signed millionths of the currency per kilowatt-hour.</summary>
public readonly record struct Price(long Millionths) : IComparable<Price>
{
    public static Price Zero => default;

    /// <summary>The largest price or fee, of either sign: ten million per kWh.</summary>
    public static Price Limit => new(10_000_000_000_000);

    public decimal PerKilowattHour => Millionths / 1_000_000m;

    /// <summary>Rounds to the nearest millionth.</summary>
    public static Price FromPerKilowattHour(decimal price) =>
        new((long)Math.Round(price * 1_000_000, MidpointRounding.AwayFromZero));

    public static Price Min(Price a, Price b) => new(Math.Min(a.Millionths, b.Millionths));

    public static Price Max(Price a, Price b) => new(Math.Max(a.Millionths, b.Millionths));

    internal static Price Clamp(Price a, Price lowest, Price highest) => Max(lowest, Min(a, highest));

    /// <summary>Halfway between two prices, rounded towards minus infinity.</summary>
    public static Price MidpointDown(Price a, Price b) => new((a.Millionths + b.Millionths) >> 1);

    public static Price operator +(Price a, Price b) => new(a.Millionths + b.Millionths);

    public static Price operator -(Price a, Price b) => new(a.Millionths - b.Millionths);

    public static Price operator -(Price a) => new(-a.Millionths);

    public static bool operator <(Price a, Price b) => a.Millionths < b.Millionths;

    public static bool operator >(Price a, Price b) => a.Millionths > b.Millionths;

    public static bool operator <=(Price a, Price b) => a.Millionths <= b.Millionths;

    public static bool operator >=(Price a, Price b) => a.Millionths >= b.Millionths;

    public int CompareTo(Price other) => Millionths.CompareTo(other.Millionths);

    public override string ToString() => FormattableString.Invariant($"{PerKilowattHour}/kWh");
}
