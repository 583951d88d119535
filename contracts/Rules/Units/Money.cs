using System.Globalization;

namespace Exchange.Rules;

/// <summary>Billionths of the currency: a watt-hour times a price, and the settlement token's smallest unit.</summary>
public readonly record struct Money(Int128 Billionths) : IComparable<Money>
{
    public static Money Zero => default;

    public decimal Amount => (decimal)Billionths / 1_000_000_000m;

    /// <summary>Rounds to the nearest billionth.</summary>
    public static Money FromAmount(decimal amount) =>
        new((Int128)Math.Round(amount * 1_000_000_000, MidpointRounding.AwayFromZero));

    public static Money Min(Money a, Money b) => a < b ? a : b;

    public static Money Max(Money a, Money b) => a > b ? a : b;

    public static Money operator +(Money a, Money b) => new(a.Billionths + b.Billionths);

    public static Money operator -(Money a, Money b) => new(a.Billionths - b.Billionths);

    public static Money operator -(Money a) => new(-a.Billionths);

    public static bool operator <(Money a, Money b) => a.Billionths < b.Billionths;

    public static bool operator >(Money a, Money b) => a.Billionths > b.Billionths;

    public static bool operator <=(Money a, Money b) => a.Billionths <= b.Billionths;

    public static bool operator >=(Money a, Money b) => a.Billionths >= b.Billionths;

    /// <summary>What belongs to a part of the energy that it is for, rounded towards zero.</summary>
    internal Money Share(Energy part, Energy whole) => new(Billionths * part.WattHours / whole.WattHours);

    public int CompareTo(Money other) => Billionths.CompareTo(other.Billionths);

    public override string ToString() => Amount.ToString(CultureInfo.InvariantCulture);
}
