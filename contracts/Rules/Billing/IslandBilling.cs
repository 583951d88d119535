namespace Exchange.Rules;

/// <summary>What the market knows of a member's outage in a slot.</summary>
/// <param name="CutSeconds">For how long it was cut off.</param>
/// <param name="SlotSeconds">The slot's length.</param>
/// <param name="Price">The zone's price, if it has one.</param>
/// <param name="Capacity">The most that the member's connection carries in a whole slot.</param>
internal readonly record struct IslandTerms(int CutSeconds, int SlotSeconds, Price? Price, Energy Capacity);

/// <summary>
/// The rule for a residual in an island, exactly as <c>Islands.sol</c> has it. That file explains it.
/// </summary>
internal static class IslandBilling
{
    /// <summary>Moves the island's part of a residual from the supplier to the operator.</summary>
    public static Residual Adjust(
        in Residual onGrid, in Reading reading, in PricedPosition position, in Rate rate, in IslandTerms island)
    {
        var (metered, traded) = InIsland(reading, position, island);
        var residual = metered - traded;
        var grid = onGrid.Grid - residual;
        var atTariff = Billing.AtTariff(onGrid.Grid, rate) - Billing.AtTariff(grid, rate);
        var due = (onGrid with { Grid = grid, Island = residual }).PayingSupplier(-atTariff);

        // Where export pays more than import, no price lies between the two, so the member's total stays the same.
        if (rate.Export > rate.Import)
        {
            return due.PayingOperator(atTariff);
        }

        var price = PriceIn(island, rate);
        return due.PayingOperator(residual * price).PayingSupplier(Unkept(residual, traded, position, rate, price));
    }

    /// <summary>The part of the meter's net that passed while the member was not cut off.</summary>
    public static Energy NetOnGrid(in Reading reading, in PricedPosition position, in IslandTerms island) =>
        island.CutSeconds == 0
            ? reading.Net
            : Energy.UpTo(reading.Net - InIsland(reading, position, island).Metered, reading.Net);

    /// <summary>The price of the residual that a call leaves to a member who does not use it.</summary>
    public static Price ResidualPrice(Energy residual, in Rate rate, in IslandTerms island) =>
        island.CutSeconds > 0 && island.CutSeconds == island.SlotSeconds && rate.Export <= rate.Import
            ? PriceIn(island, rate)
            : residual > Energy.Zero ? rate.Import : rate.Export;

    private static Price PriceIn(in IslandTerms island, in Rate rate) => island.Price is { } ofZone
        ? Price.Clamp(ofZone, rate.Export, rate.Import)
        : Price.MidpointDown(rate.Import, rate.Export);

    /// <summary>What the meter counted while the member was cut off, and what it had traded for that time.</summary>
    private static (Energy Metered, Energy Traded) InIsland(
        in Reading reading, in PricedPosition position, in IslandTerms island)
    {
        var (time, whole) = (island.CutSeconds, island.SlotSeconds);
        if (time == whole)
        {
            return (reading.Net, position.Net + position.Reserve);
        }

        var claimed = Math.Min(reading.OutageSeconds, whole);
        var metered = claimed == 0
            ? Energy.UpTo(reading.Net - position.Reserve, reading.Net).Share(time, whole)
            : reading.Outage.Share(Math.Min(time, claimed), claimed);
        var most = island.Capacity.Share(time, whole) + new Energy(time);
        return (Energy.Clamp(metered, -most, most), position.Islanded);
    }

    /// <summary>
    /// What an undelivered sale earned above the island's price, or an unused purchase saved below it.
    /// </summary>
    private static Money Unkept(Energy residual, Energy traded, in PricedPosition position, in Rate rate, Price price)
    {
        if (residual > Energy.Zero && traded < Energy.Zero)
        {
            var earned = MeanPrice(position.Sales, direction: 1) ?? price;
            return Energy.Min(residual, -traded) * (Price.Clamp(earned, price, rate.Import) - price);
        }

        if (residual < Energy.Zero && traded > Energy.Zero)
        {
            var cost = MeanPrice(position.Purchases, direction: -1) ?? price;
            return Energy.Min(-residual, traded) * (price - Price.Clamp(cost, rate.Export, price));
        }

        return Money.Zero;
    }

    /// <summary>Rounded up if the direction is 1, and down if it is -1.</summary>
    private static Price? MeanPrice(in TradeSum trades, int direction)
    {
        if (trades.Energy == Energy.Zero)
        {
            return null;
        }

        var (price, rest) = Int128.DivRem(trades.Money.Billionths, trades.Energy.WattHours);
        return new Price((long)price + (rest * direction > 0 ? direction : 0));
    }
}
