namespace Exchange.Simulator.Results;

/// <summary>The heat of one participant or of all, as exact decimals.</summary>
/// <param name="LoadKwh">What the heat loads wanted.</param>
/// <param name="GenerationKwh">What CHP and heat pumps made.</param>
/// <param name="BoughtKwh">From peers.</param>
/// <param name="SoldKwh">To peers.</param>
/// <param name="BoilerKwh">What was left for the boilers.</param>
/// <param name="DumpedKwh">What nobody used.</param>
/// <param name="BoilerAloneKwh">The boilers' part with no exchange.</param>
/// <param name="DumpedAloneKwh">What would then have been dumped.</param>
/// <param name="Bill">Heat's part of the whole bill: trades and the boiler.</param>
/// <param name="BillAlone">Its part of the bill alone.</param>
public sealed record HeatSummary(
    decimal LoadKwh,
    decimal GenerationKwh,
    decimal BoughtKwh,
    decimal SoldKwh,
    decimal BoilerKwh,
    decimal DumpedKwh,
    decimal BoilerAloneKwh,
    decimal DumpedAloneKwh,
    decimal Bill,
    decimal BillAlone)
{
    public static HeatSummary Of(in Account account, in Account alone) => new(
        account.Load.KilowattHours,
        account.Generation.KilowattHours,
        account.Bought.KilowattHours,
        account.Sold.KilowattHours,
        account.Import.KilowattHours,
        account.Export.KilowattHours,
        alone.Import.KilowattHours,
        alone.Export.KilowattHours,
        account.Bill.Amount,
        alone.Bill.Amount);
}
