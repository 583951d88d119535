namespace Exchange.Simulator.Report;

/// <summary>What a report keeps for each interval. <c>Web/src/report/data.ts</c> lists the same names.</summary>
internal enum Measure
{
    // Amounts, which add up over time: watt-hours, then billionths of the currency.
    Load,
    Generation,
    Bought,
    Sold,
    SharedIn,
    SharedOut,
    Import,
    Export,
    Unserved,
    Curtailed,
    ImportAlone,
    ExportAlone,
    UnservedAlone,
    SentUp,
    SentDown,
    Bill,
    BillAlone,

    // Levels, which may be missing: in millionths, but for Charge (thousandths) and PricedSlots.
    Charge,
    Price,
    PricedSlots,
    ImportPrice,
    ExportPrice,
    MinFrequency,
    MaxFrequency,
    MinFrequencyWithout,
    MaxFrequencyWithout,
    MinVoltage,
    MaxVoltage,
    MaxLoading,
}

internal static class Measures
{
    public static bool IsAmount(this Measure measure) => measure < Measure.Charge;

    /// <summary>How many stored units make a kWh, a unit of currency, a hertz and so on.</summary>
    public static double Scale(this Measure measure) => measure switch
    {
        < Measure.Bill or Measure.Charge => 1e3,
        Measure.Bill or Measure.BillAlone => 1e9,
        Measure.PricedSlots => 1,
        _ => 1e6,
    };
}
