using Exchange.Node.Sites;
using Exchange.Rules;

namespace Exchange.Node.Strategies;

/// <summary>
/// Writes a valid order for an outlook once a strategy has chosen its two prices: emergency and reserve steps, the
/// firm deficit or surplus, and as much flexibility as fits, with every bid below every offer.
/// </summary>
public static class OrderWriter
{
    /// <param name="outlook">What the site expects.</param>
    /// <param name="terms">What the market says.</param>
    /// <param name="bid">The most to pay for anything; null for the import price and flexibility's own limits.</param>
    /// <param name="ask">The least to take for anything; null for the export price and those limits.</param>
    /// <param name="order">An empty order.</param>
    public static void Write(in Outlook outlook, in SlotTerms terms, Price? bid, Price? ask, ref Curve order)
    {
        var steps = outlook.Flexibility.Steps;
        if (steps.IsEmpty)
        {
            WriteFirm(outlook.Net - terms.Contracted, outlook.Reserve, terms, bid, ask, ref order);
            return;
        }

        Span<Step> flexible = stackalloc Step[steps.Length];
        steps.CopyTo(flexible);
        var deficit = MeetOwnFlexibility(outlook.Net - terms.Contracted, flexible, terms.Rate);
        var urgent = WriteFirm(deficit, outlook.Reserve, terms, bid, ask, ref order);

        // The firm step keeps its price, and flexibility makes way for it.
        var lowestAsk = deficit < Energy.Zero ? ask ?? terms.Rate.Export : Price.Limit;
        var highestBid = deficit > urgent ? bid ?? terms.Rate.Import : -Price.Limit;
        var room = (Curve.MaxSteps + order.Count) / 2;
        for (var i = flexible.Length - 1; i >= 0 && order.Count < room; i--)
        {
            var price = Price.Min(Price.Min(flexible[i].Price, bid ?? Price.Limit), lowestAsk - new Price(1));
            if (flexible[i] is { Kind: StepKind.Buy, Energy.WattHours: > 0 } && price >= -Price.Limit)
            {
                order.Add(flexible[i] with { Price = price });
                highestBid = Price.Max(highestBid, price);
            }
        }

        // In its own emergency it offers nothing, or it would trade with itself.
        foreach (var step in urgent > Energy.Zero ? [] : flexible)
        {
            var price = Price.Max(Price.Max(step.Price, ask ?? -Price.Limit), highestBid + new Price(1));
            if (step.Kind == StepKind.Sell && price <= Price.Limit)
            {
                order.Add(step with { Price = price });
            }
        }
    }

    private static Energy WriteFirm(
        Energy deficit, Energy reserve, in SlotTerms terms, Price? bid, Price? ask, ref Curve order)
    {
        var urgent = Energy.Max(Energy.Zero, Energy.Min(deficit, terms.EmergencyAllowance));
        if (deficit > Energy.Zero)
        {
            order.Add(new Step(StepKind.EmergencyBuy, urgent, Price.Zero));
            order.Add(new Step(StepKind.Buy, deficit - urgent, bid ?? terms.Rate.Import));
        }
        else
        {
            order.Add(new Step(StepKind.Sell, -deficit, ask ?? terms.Rate.Export));
        }

        if (terms.ReserveCeiling is { } ceiling && urgent == Energy.Zero)
        {
            order.Add(new Step(StepKind.Reserve, reserve, Price.Min(terms.Rate.Import, ceiling)));
        }

        return urgent;
    }

    /// <summary>
    /// What contracts leave open goes to the site's own flexibility wherever that beats the supplier.
    /// </summary>
    private static Energy MeetOwnFlexibility(Energy deficit, Span<Step> steps, in Rate rate)
    {
        for (var i = steps.Length - 1; i >= 0 && deficit < Energy.Zero; i--)
        {
            if (steps[i].Kind == StepKind.Buy && steps[i].Price >= rate.Export)
            {
                deficit += Use(ref steps[i], -deficit);
            }
        }

        for (var i = 0; i < steps.Length && deficit > Energy.Zero; i++)
        {
            if (steps[i].Kind == StepKind.Sell && steps[i].Price <= rate.Import)
            {
                deficit -= Use(ref steps[i], deficit);
            }
        }

        return deficit;
    }

    private static Energy Use(ref Step step, Energy wanted)
    {
        var used = Energy.Min(step.Energy, wanted);
        step = step with { Energy = step.Energy - used };
        return used;
    }
}
