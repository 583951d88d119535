using Exchange.Node.Sites;
using Exchange.Rules;

namespace Exchange.Node.Strategies;

/// <summary>Prices each side by its own <see cref="PriceRule"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PricedStrategy(PriceRule buying, PriceRule selling) : IStrategy
{
    // A streak is kept doubled, and is odd while an order waits for its result, so that a restart loses nothing.
    public StrategyMemory Memory { get; set; }

    public void Bid(in Outlook outlook, in SlotTerms terms, ref Curve order)
    {
        var (bid, bidStreak) = Choose(buying, terms, Memory.Bid, Memory.BidStreak >> 1, buys: true);
        var (ask, askStreak) = Choose(selling, terms, Memory.Ask, Memory.AskStreak >> 1, buys: false);
        OrderWriter.Write(outlook, terms, bid, ask, ref order);

        var (bids, asks) = (0, 0);
        foreach (var step in order.Steps)
        {
            bids |= step.Kind == StepKind.Buy ? 1 : 0;
            asks |= step.Kind == StepKind.Sell ? 1 : 0;
        }

        Memory = new StrategyMemory(bid, (bidStreak << 1) | bids, ask, (askStreak << 1) | asks);
    }

    public void Learn(in Award award) => Memory = Memory with
    {
        BidStreak = Extend(Memory.BidStreak, award.Bought > Energy.Zero),
        AskStreak = Extend(Memory.AskStreak, award.Sold > Energy.Zero),
    };

    /// <summary>
    /// Slots of trading count up from zero and slots without count down. One with no order does not count.
    /// </summary>
    private static int Extend(int streak, bool traded) => (streak & 1) == 0
        ? streak
        : (traded ? Math.Max(streak >> 1, 0) + 1 : Math.Min(streak >> 1, 0) - 1) << 1;

    private static (Price? Price, int Streak) Choose(
        PriceRule rule, in SlotTerms terms, Price? last, int streak, bool buys)
    {
        if (rule is { Type: Pricing.Tariff, Floor: null, Ceiling: null })
        {
            return (null, 0);
        }

        var (floor, ceiling) = Band(rule, terms.Rate);
        var start = rule.Price ?? Price.MidpointDown(floor, ceiling);
        var asks = terms.LastAsks;
        var price = rule.Type switch
        {
            Pricing.Tariff => buys ? terms.Rate.Import : terms.Rate.Export,
            Pricing.Average when asks.Count > 0 => asks.Mean,
            Pricing.Undercut when asks.Count > 0 =>
                asks.SecondLowest - new Price(Math.Abs(asks.SecondLowest.Millionths) / 10),
            Pricing.Adaptive => last ?? start,
            _ => start,
        };

        if (rule.Type == Pricing.Adaptive && Math.Abs(streak) >= rule.Patience)
        {
            var step = rule.Step ?? new Price((ceiling - floor).Millionths / 10);
            (price, streak) = (streak > 0 == buys ? price - step : price + step, 0);
        }

        return (Price.Min(Price.Max(price, floor), ceiling), rule.Type == Pricing.Adaptive ? streak : 0);
    }

    /// <summary>What the user wrote wins over what the tariff implies.</summary>
    private static (Price Floor, Price Ceiling) Band(PriceRule rule, in Rate rate)
    {
        var (low, high) = (Price.Min(rate.Import, rate.Export), Price.Max(rate.Import, rate.Export));
        if (rule is { Type: Pricing.Constant, Price: { } constant })
        {
            (low, high) = (constant, constant);
        }

        var floor = rule.Floor ?? Price.Min(low, rule.Ceiling ?? low);
        return (floor, rule.Ceiling ?? Price.Max(high, floor));
    }
}
