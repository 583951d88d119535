using Exchange.Rules;

namespace Exchange.Simulator.Charges;

/// <summary>Charges by name, in order. They compare by value, so that the summaries which hold them do too.</summary>
internal sealed class NamedAmounts(ChargeBill bill) : OrderedDictionary<string, decimal>(
    bill.Charges.Select(charge => KeyValuePair.Create(charge.Name, charge.Amount.Amount)))
{
    public static NamedAmounts None { get; } = new(ChargeBill.Empty);

    public override bool Equals(object? other) => other is NamedAmounts amounts && this.SequenceEqual(amounts);

    public override int GetHashCode() => Count;
}
