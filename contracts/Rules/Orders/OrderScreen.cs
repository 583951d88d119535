namespace Exchange.Rules;

/// <summary>What the contract knows of an order's owner at the gate.</summary>
/// <param name="Zone">The number of its zone.</param>
/// <param name="Tier">Its tier.</param>
/// <param name="ConnectionLimit">The most that it may buy, and the most that it may sell.</param>
/// <param name="EmergencyAllowance">What it may claim as an emergency; zero unless it has declared one.</param>
/// <param name="Funds">What its orders may commit; negative if it may not order at all.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Standing(
    int Zone, int Tier, Energy ConnectionLimit, Energy EmergencyAllowance, Money Funds)
{
    /// <summary>What it has bought and sold by forwards and options, which take part of the connection.</summary>
    internal Contracted Contracted { get; init; }

    /// <summary>Why the account may not order at all, unless this is <see cref="Verdict.Accepted"/>.</summary>
    public Verdict Account { get; init; }
}

/// <summary>Turns a signed order into steps of the book, exactly as <c>Orders.sol</c> does.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class OrderScreen
{
    /// <summary>Adds the order's steps, clipped to its owner's limits, unless the order is void.</summary>
    public static Verdict Admit(
        Book book, int owner, ReadOnlySpan<Step> steps, in Standing standing, Price emergencyCap)
    {
        var verdict = Survey(steps, out var bids, out var claims);
        if (verdict != Verdict.Accepted || standing.Account != Verdict.Accepted)
        {
            return verdict != Verdict.Accepted ? verdict : standing.Account;
        }

        // Forwards and options have their part of the connection already. Of the rest, an emergency has the first
        // claim, and the cheapest bids give way. Its owner sells nothing meanwhile.
        var buyable = standing.ConnectionLimit - standing.Contracted.Bought;
        var urgent = Energy.Min(claims, Energy.Min(standing.EmergencyAllowance, buyable));
        var excess = Energy.Max(Energy.Zero, bids + urgent - buyable);
        var sellable = urgent > Energy.Zero ? Energy.Zero : standing.ConnectionLimit - standing.Contracted.Sold;
        var start = book.Count;
        var worstCase = Money.Zero;
        foreach (var signed in steps)
        {
            var step = signed.Kind switch
            {
                StepKind.Buy => signed with { Energy = signed.Energy - Take(ref excess, signed.Energy) },
                StepKind.EmergencyBuy => new Step(signed.Kind, Take(ref urgent, signed.Energy), emergencyCap),
                _ => signed with { Energy = Take(ref sellable, signed.Energy) },
            };
            if (step.Energy > Energy.Zero)
            {
                worstCase += step.Energy * Price.Max(Price.Zero, step.Buys ? step.Price : -step.Price);
                book.Add(
                    new BookEntry(owner, standing.Zone, step, step.Kind == StepKind.EmergencyBuy ? standing.Tier : 0));
            }
        }

        if (worstCase <= standing.Funds)
        {
            return Verdict.Accepted;
        }

        book.Truncate(start);
        return Verdict.Unfunded;
    }

    private static Verdict Survey(ReadOnlySpan<Step> steps, out Energy bids, out Energy claims)
    {
        bids = claims = Energy.Zero;
        var verdict = steps.Length > Curve.MaxSteps ? Verdict.Malformed : Verdict.Accepted;
        for (var i = 0; i < steps.Length; i++)
        {
            var step = steps[i];
            if (!InRange(step) || (i > 0 && !Precedes(steps[i - 1], step)))
            {
                return Verdict.Malformed;
            }

            if (step.Kind == StepKind.Buy)
            {
                bids += step.Energy;
            }
            else if (step.Kind == StepKind.EmergencyBuy)
            {
                claims += step.Energy;
            }
            else if (verdict == Verdict.Accepted && i > 0 && Crosses(steps[i - 1], step))
            {
                verdict = Verdict.Crossed;
            }
        }

        return verdict;
    }

    private static bool InRange(in Step step) =>
        step.Kind <= StepKind.Reserve
        && step.Energy > Energy.Zero && step.Energy <= Energy.SlotLimit
        && step.Price >= -Price.Limit && step.Price <= Price.Limit;

    private static bool Precedes(in Step a, in Step b) => a.Kind < b.Kind || (a.Kind == b.Kind && a.Price < b.Price);

    private static bool Crosses(in Step a, in Step b) =>
        a.Kind == StepKind.Buy && b.Kind == StepKind.Sell && a.Price >= b.Price;

    private static Energy Take(ref Energy stock, Energy wanted)
    {
        var taken = Energy.Min(stock, wanted);
        stock -= taken;
        return taken;
    }
}
