using System.Text.Json.Serialization;
using Exchange.Rules;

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
}
