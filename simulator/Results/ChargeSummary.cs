using System.Text.Json.Serialization;
using Exchange.Rules;
using Exchange.Simulator.Charges;

namespace Exchange.Simulator.Results;

/// <summary>The part of a bill that the contracts do not collect, as exact decimals.</summary>
/// <param name="Charges">Each charge by its name, before VAT; negative for an incentive.</param>
/// <param name="Vat">The VAT.</param>
/// <param name="NetMetering">What net metering changes, so negative for a credit; null without it.</param>
public sealed record ChargeSummary(
    IReadOnlyDictionary<string, decimal> Charges,
    decimal Vat,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] decimal? NetMetering)
{
    /// <returns>Null for a bill with no charges, VAT or net metering.</returns>
    internal static ChargeSummary? Of(ChargeBill bill) =>
        bill is { Charges: [], NetMetering: null } && bill.Vat == Money.Zero
            ? null
            : new(new NamedAmounts(bill), bill.Vat.Amount, bill.NetMetering?.Amount);
}
