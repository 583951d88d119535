namespace Exchange.Rules;

/// <summary>Prices what a reading leaves over, exactly as <c>Residuals.sol</c> does.</summary>
public static class Settlement
{
    private const int SecondsPerDay = 86_400;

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
            island = seconds == slotSeconds ? grid : reading.Outage - Share(award.Position, seconds, slotSeconds);
            grid -= island;
            spot -= Share(spot, seconds, slotSeconds);
            toOperator = island * (zone.Price ?? Price.MidpointDown(rate.Import, rate.Export));
        }

        var toSupplier = (grid * (grid > Energy.Zero ? rate.Import : rate.Export)) + Spread(
            rate.StandingPerDay, slot, slotSeconds);
        toOperator += ResaleGain(grid, spot, rate, zone);
        return new Residual(grid, island, toSupplier + toOperator, toSupplier);
    }

    /// <summary>
    /// One slot's share of a daily amount. The running total is rounded down, so that days add up exactly.
    /// </summary>
    public static Money Spread(Money perDay, Slot slot, int slotSeconds)
    {
        if (perDay == Money.Zero)
        {
            return Money.Zero;
        }

        var perSlot = perDay.Billionths * slotSeconds;
        return new Money((perSlot * (slot.Number + 1L) / SecondsPerDay) - (perSlot * slot.Number / SecondsPerDay));
    }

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

    private static Energy Share(Energy energy, int seconds, int slotSeconds) =>
        new(energy.WattHours * seconds / slotSeconds);
}
