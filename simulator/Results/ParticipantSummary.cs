using System.Text.Json.Serialization;
using Exchange.Rules;
using Exchange.Simulator.Charges;

namespace Exchange.Simulator.Results;

/// <summary>One participant's totals, as exact decimals. A positive bill is paid, a negative one earned.</summary>
public sealed record ParticipantSummary(
    decimal LoadKwh,
    decimal GenerationKwh,
    decimal BoughtKwh,
    decimal SoldKwh,
    decimal GridImportKwh,
    decimal GridExportKwh,
    decimal UnservedKwh,
    decimal CurtailedKwh,
    decimal UnservedAloneKwh,
    decimal CurtailedAloneKwh,
    decimal Bill,
    decimal BillAlone,
    decimal Saving)
{
    /// <summary>Null where no heat is traded. Its money is in the bills; its energy is in no other total.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public HeatSummary? Heat { get; init; }

    /// <summary>The part of <see cref="BoughtKwh"/> that sharing allotted to it.</summary>
    public decimal SharedInKwh { get; init; }

    /// <summary>The part of <see cref="SoldKwh"/> that it gave to sharing.</summary>
    public decimal SharedOutKwh { get; init; }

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

    public static ParticipantSummary Of(in Account account, in Account alone) => new(
        account.Load.KilowattHours,
        account.Generation.KilowattHours,
        account.Bought.KilowattHours,
        account.Sold.KilowattHours,
        account.Import.KilowattHours,
        account.Export.KilowattHours,
        account.Unserved.KilowattHours,
        account.Curtailed.KilowattHours,
        alone.Unserved.KilowattHours,
        alone.Curtailed.KilowattHours,
        account.Bill.Amount,
        alone.Bill.Amount,
        (alone.Bill - account.Bill).Amount);

    /// <summary>With charges on top of the contracts' part of both bills.</summary>
    internal ParticipantSummary Charged(ChargeBill charges, ChargeBill alone) => this with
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
