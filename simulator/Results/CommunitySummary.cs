using System.Text.Json.Serialization;
using Exchange.Rules;
using Exchange.Simulator.Charges;

namespace Exchange.Simulator.Results;

/// <summary>Everyone's totals, as exact decimals. <c>Fees</c> is what the grid operator takes, net.</summary>
public sealed record CommunitySummary(
    decimal LoadKwh,
    decimal GenerationKwh,
    decimal TradedKwh,
    decimal GridImportKwh,
    decimal GridExportKwh,
    decimal UnservedKwh,
    decimal CurtailedKwh,
    decimal UnservedAloneKwh,
    decimal CurtailedAloneKwh,
    decimal Fees,
    decimal Bill,
    decimal BillAlone,
    decimal Saving)
{
    /// <summary>Null where no heat is traded. Its money is in the bills; its energy is in no other total.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public HeatSummary? Heat { get; init; }

    /// <summary>The part of <see cref="TradedKwh"/> that was shared on the meters.</summary>
    public decimal SharedKwh { get; init; }

    /// <summary>Each charge in the bill by its name, before VAT.</summary>
    public IReadOnlyDictionary<string, decimal> Charges { get; init; } = NamedAmounts.None;

    /// <summary>The VAT in the bill.</summary>
    public decimal Vat { get; init; }

    /// <summary>What net metering changes in the bill, so negative for a credit; null without it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public decimal? NetMetering { get; init; }

    /// <summary>The same three parts of the bill alone; null if it has none of them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ChargeSummary? Alone { get; init; }

    public static CommunitySummary Of(in Account account, in Account alone, Money fees) => new(
        account.Load.KilowattHours,
        account.Generation.KilowattHours,
        account.Bought.KilowattHours,
        account.Import.KilowattHours,
        account.Export.KilowattHours,
        account.Unserved.KilowattHours,
        account.Curtailed.KilowattHours,
        alone.Unserved.KilowattHours,
        alone.Curtailed.KilowattHours,
        fees.Amount,
        account.Bill.Amount,
        alone.Bill.Amount,
        (alone.Bill - account.Bill).Amount);

    /// <summary>With charges on top of the contracts' part of both bills.</summary>
    internal CommunitySummary Charged(ChargeBill charges, ChargeBill alone) => this with
    {
        Bill = Bill + charges.Total.Amount,
        BillAlone = BillAlone + alone.Total.Amount,
        Saving = Saving + (alone.Total - charges.Total).Amount,
        Charges = new NamedAmounts(charges),
        Vat = charges.Vat.Amount,
        NetMetering = charges.NetMetering?.Amount,
        Alone = ChargeSummary.Of(alone),
    };
}
