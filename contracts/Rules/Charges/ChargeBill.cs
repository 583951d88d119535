namespace Exchange.Rules;

/// <summary>What a member owes beyond the contracts' part of its bill. Negative amounts are credits.</summary>
/// <param name="Charges">Each charge before VAT, in the order of first appearance.</param>
/// <param name="Vat">On energy, the standing charge and the charges that bear it.</param>
/// <param name="NetMetering">What net metering adds to the export price, as a credit; null without it.</param>
internal sealed record ChargeBill(IReadOnlyList<(string Name, Money Amount)> Charges, Money Vat, Money? NetMetering)
{
    public static ChargeBill Empty { get; } = new([], Money.Zero, null);

    public Money Total =>
        Charges.Aggregate(Vat + NetMetering.GetValueOrDefault(), (sum, charge) => sum + charge.Amount);

    public static ChargeBill operator +(ChargeBill a, ChargeBill b) => new(
        [
            .. a.Charges.Concat(b.Charges)
                .AggregateBy(charge => charge.Name, Money.Zero, (sum, charge) => sum + charge.Amount)
                .Select(sum => (sum.Key, sum.Value)),
        ],
        a.Vat + b.Vat,
        (a.NetMetering ?? b.NetMetering) is null
            ? null
            : a.NetMetering.GetValueOrDefault() + b.NetMetering.GetValueOrDefault());

    public static ChargeBill operator -(ChargeBill a, ChargeBill b) => a + new ChargeBill(
        [.. b.Charges.Select(charge => (charge.Name, -charge.Amount))], -b.Vat, -b.NetMetering);
}
