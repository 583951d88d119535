namespace Exchange.Rules;

/// <summary>The period within which exports are set against imports.</summary>
internal enum NetMetering
{
    None,
    Month,
    Year,
}

/// <summary>One charge's rates in one slot. A negative rate is an incentive.</summary>
/// <param name="Name">What the bill calls it.</param>
/// <param name="PerKwh">Due on the metered import that the supplier delivered.</param>
/// <param name="Peers">Due on the metered import that peers delivered.</param>
/// <param name="PerKwMonth">Due for each kW of the month's highest import, in millionths like a price.</param>
/// <param name="HasVat">Whether VAT comes on top.</param>
internal readonly record struct Charge(string Name, Price PerKwh, Price Peers, Price PerKwMonth, bool HasVat);

/// <summary>All that a tariff adds in one slot to what the contracts collect. It is immutable.</summary>
internal sealed record ChargeRates(Charge[] Charges, VatRate Vat, NetMetering NetMetering)
{
    public static ChargeRates None { get; } = new([], default, NetMetering.None);
}

/// <summary>A rate of VAT: 200,000 millionths for 20 %.</summary>
internal readonly record struct VatRate(int Millionths)
{
    public const int Whole = 1_000_000;

    /// <summary>What multiplies a price to include VAT.</summary>
    public double Factor => 1 + (Millionths / (double)Whole);

    public static VatRate FromFraction(decimal fraction) => new((int)Math.Round(fraction * Whole));
}
