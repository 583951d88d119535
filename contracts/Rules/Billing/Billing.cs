namespace Exchange.Rules;

/// <summary>
/// The rule that prices a reading against a position, exactly as <c>Billing.sol</c> does. That file explains it.
/// </summary>
internal static class Billing
{
    private const int SecondsPerDay = 86_400;

    /// <summary>What a reading leaves over and what that costs, the standing charge aside.</summary>
    public static Residual Charge(in Reading reading, in PricedPosition position, in Rate rate, in IslandTerms island)
    {
        var grid = reading.Net - position.Net - position.Reserve;
        var toSupplier = AtTariff(grid, rate)
            + UnkeptGain(position.DearSales, -reading.Net)
            + UnkeptGain(position.CheapPurchases, reading.Net);
        var due = new Residual(grid, Energy.Zero, toSupplier, toSupplier);
        return island.CutSeconds > 0 ? IslandBilling.Adjust(due, reading, position, rate, island) : due;
    }

    /// <summary>The bill of a member that has no exchange. Cut off, it takes and gives nothing.</summary>
    public static Residual Alone(Energy net, in Rate rate, Slot slot, int slotSeconds) =>
        new Residual(net, Energy.Zero, Money.Zero, Money.Zero)
            .PayingSupplier(AtTariff(net, rate) + Spread(rate.StandingPerDay, slot, slotSeconds));

    public static Money AtTariff(Energy energy, in Rate rate) =>
        energy * (energy > Energy.Zero ? rate.Import : rate.Export);

    /// <summary>
    /// What a missing reading is taken to be: an amount taken, that given, or nothing, whichever costs most.
    /// </summary>
    public static Reading DefaultReading(Energy amount, PricedPosition position, Rate rate) =>
        new[] { new Reading(amount), new Reading(-amount), default }
            .MaxBy(reading => Charge(reading, position, rate, default).Paid);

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

    /// <summary>The part of the gain on some trades for which the meter shows no energy, rounded up.</summary>
    private static Money UnkeptGain(in TradeSum gain, Energy metered) => gain.Energy == Energy.Zero
        ? Money.Zero
        : gain.Money - gain.Money.Share(Energy.Clamp(metered, Energy.Zero, gain.Energy), gain.Energy);
}
