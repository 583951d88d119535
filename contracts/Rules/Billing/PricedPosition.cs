namespace Exchange.Rules;

/// <summary>Some energy, and money that goes with it.</summary>
internal readonly record struct TradeSum(Energy Energy, Money Money)
{
    public static TradeSum operator +(in TradeSum a, in TradeSum b) => new(a.Energy + b.Energy, a.Money + b.Money);
}

/// <summary>
/// What billing needs to know of one member's trades in one slot, as <c>Position.sol</c> has it. Energy bought is
/// positive.
/// </summary>
internal struct PricedPosition
{
    /// <summary>The sum of its fills and deliveries.</summary>
    public Energy Net;

    /// <summary>The part of <see cref="Net"/> that fell in the time for which the member was cut off.</summary>
    public Energy Islanded;

    /// <summary>The sum of the paid calls for reserve.</summary>
    public Energy Reserve;

    /// <summary>The sales above the member's import price, with what they earned above it.</summary>
    public TradeSum DearSales;

    /// <summary>The purchases below its export price, with what they saved below it.</summary>
    public TradeSum CheapPurchases;

    /// <summary>All sales with their earnings, and all purchases with their cost. Only an island needs them.</summary>
    public TradeSum Sales;

    public TradeSum Purchases;

    /// <summary>Adds a trade's price to the sums. The caller adds its energy to the net or the reserve.</summary>
    public void NotePrice(Energy energy, Money paid, in Rate rate)
    {
        // What the trade would gain if the supplier stood in for the member's own energy.
        var gain = (energy * (energy > Energy.Zero ? rate.Export : rate.Import)) - paid;
        if (energy > Energy.Zero)
        {
            Purchases += new TradeSum(energy, paid);
            CheapPurchases += gain > Money.Zero ? new TradeSum(energy, gain) : default;
        }
        else if (energy < Energy.Zero)
        {
            Sales += new TradeSum(-energy, -paid);
            DearSales += gain > Money.Zero ? new TradeSum(-energy, gain) : default;
        }
    }

    /// <summary>Adds the calls for reserve that were paid before the rest of the position was known.</summary>
    public void AddCalls(in PricedPosition calls)
    {
        Reserve += calls.Reserve;
        DearSales += calls.DearSales;
        CheapPurchases += calls.CheapPurchases;
        Sales += calls.Sales;
        Purchases += calls.Purchases;
    }
}
