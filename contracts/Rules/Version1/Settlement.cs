namespace Exchange.Rules;

/// <summary>
/// How a market of version 1 prices what a reading leaves over. That rule has the faults that
/// <c>docs/security.md</c> lists. A <see cref="Ledger"/> applies the rule of its own market's version.
/// </summary>
public static class Settlement
{
    /// <summary>
    /// Settles one reading. With no award and no zone result, this is the bill of a participant alone.
    /// </summary>
    public static Residual Settle(
        in Reading reading, in Award award, in Rate rate, in ZoneResult zone, Slot slot, int slotSeconds)
    {
        var spot = award.Bought - award.Sold;
        var grid = reading.Net - reading.Reserve - award.Position;
        var island = Energy.Zero;
        var toOperator = Money.Zero;
        if (reading.OutageSeconds > 0)
        {
            var seconds = Math.Min(reading.OutageSeconds, slotSeconds);
            island = seconds == slotSeconds ? grid : reading.Outage - award.Position.Share(seconds, slotSeconds);
            grid -= island;
            spot -= spot.Share(seconds, slotSeconds);
            toOperator = island * (zone.Price ?? Price.MidpointDown(rate.Import, rate.Export));
        }

        var toSupplier = Billing.AtTariff(grid, rate) + Spread(rate.StandingPerDay, slot, slotSeconds);
        toOperator += ResaleGain(grid, spot, rate, zone);
        return new Residual(grid, island, toSupplier + toOperator, toSupplier);
    }

    /// <summary>
    /// One slot's share of a daily amount. The running total is rounded down, so that days add up exactly.
    /// </summary>
    public static Money Spread(Money perDay, Slot slot, int slotSeconds) => Billing.Spread(perDay, slot, slotSeconds);

    /// <summary>
    /// What a reading missing at its deadline is taken to be: the stated amount, in the dearer direction.
    /// </summary>
    public static Reading DefaultReading(Energy amount, in Rate rate) =>
        new(rate.Import >= -rate.Export ? amount : -amount);

    /// <summary>
    /// What passing the supplier's energy through the spot market would have gained; it goes to the operator.
    /// </summary>
    private static Money ResaleGain(Energy grid, Energy spot, in Rate rate, in ZoneResult zone)
    {
        if (grid > Energy.Zero && spot < Energy.Zero)
        {
            return Energy.Min(grid, -spot) * Price.Max(Price.Zero, zone.Highest - rate.Import);
        }

        if (grid < Energy.Zero && spot > Energy.Zero)
        {
            return Energy.Min(-grid, spot) * Price.Max(Price.Zero, rate.Export - zone.Lowest);
        }

        return Money.Zero;
    }
}
