namespace Exchange.Rules;

/// <summary>What passed between a meter and its supplier so far in one period of net metering.</summary>
/// <param name="Kind">How long the period is.</param>
/// <param name="Number">Which month or year it is.</param>
/// <param name="Imports">The energy taken, and its cost at the import price.</param>
/// <param name="Exports">The energy given, and its earnings at the export price.</param>
internal record struct NettingPeriod(NetMetering Kind, int Number, TradeSum Imports, TradeSum Exports)
{
    /// <summary>
    /// The change in the bill once exports up to the imports earn the mean import price, and no longer the mean export
    /// price. With 1,080 kWh taken at 0.30 and 720 given at 0.08, it is 720 × (0.08 − 0.30) = −158.40.
    /// </summary>
    public readonly Money Adjustment()
    {
        var netted = Energy.Min(Imports.Energy, Exports.Energy);
        return netted == Energy.Zero ? Money.Zero : AtMeanPrice(netted, Exports) - AtMeanPrice(netted, Imports);
    }

    /// <summary>Rounded towards zero. Dividing first keeps a year's sums from overflowing.</summary>
    private static Money AtMeanPrice(Energy part, in TradeSum whole)
    {
        var (price, rest) = Int128.DivRem(whole.Money.Billionths, whole.Energy.WattHours);
        return new Money(price * part.WattHours) + new Money(rest).Share(part, whole.Energy);
    }
}
