namespace Exchange.Rules;

/// <summary>Shares energy among steps that have the same claim to it, in whole watt-hours that sum exactly.</summary>
internal static class Ties
{
    /// <summary>Replaces each claim, in book order, by its share of <paramref name="amount"/>.</summary>
    public static void Share(TieRule rule, Span<long> claims, long amount)
    {
        var total = Sum(claims);
        if (amount >= total)
        {
            return;
        }

        if (rule == TieRule.Equal)
        {
            ShareEqually(claims, amount);
        }
        else
        {
            ShareProRata(claims, amount, total);
        }
    }

    public static long Sum(ReadOnlySpan<long> claims)
    {
        long total = 0;
        foreach (var claim in claims)
        {
            total += claim;
        }

        return total;
    }

    private static void ShareProRata(Span<long> claims, long amount, long total)
    {
        var productFits = total <= int.MaxValue;
        long claimed = 0;
        long given = 0;
        foreach (ref var claim in claims)
        {
            claimed += claim;
            var due = productFits ? claimed * amount / total : (long)(Math.BigMul(claimed, amount) / total);
            claim = due - given;
            given = due;
        }
    }

    // Raises one level for all until the amount runs out. Each pass either halves what is left or halves the number of
    // claims above the level, so there are few.
    private static void ShareEqually(Span<long> claims, long amount)
    {
        long level = 0;
        long left;
        while (true)
        {
            var above = 0;
            left = amount;
            foreach (var claim in claims)
            {
                left -= Math.Min(claim, level);
                above += claim > level ? 1 : 0;
            }

            if (left < above)
            {
                break;
            }

            level += left / above;
        }

        foreach (ref var claim in claims)
        {
            if (claim > level)
            {
                claim = left-- > 0 ? level + 1 : level;
            }
        }
    }
}
