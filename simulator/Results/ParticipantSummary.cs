using System.Text.Json.Serialization;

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
}
