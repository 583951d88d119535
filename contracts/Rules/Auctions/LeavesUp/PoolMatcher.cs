namespace Exchange.Rules;

/// <summary>Trades at one given price, among the orders whose limits admit it.</summary>
internal sealed class PoolMatcher(AuctionNetwork network, Clearing clearing, MarketRules rules)
    : LeavesUpMatcher(network, clearing)
{
    private readonly bool _whole = rules.PoolService == PoolService.Whole;
    private readonly TieRule _ties = rules.PoolService == PoolService.Whole ? TieRule.ProRata : rules.Ties;

    protected override void Trade(Span<Lot> bids, Span<Lot> offers)
    {
        var supply = Claim(offers, PoolPrice);
        var traded = Serve(bids, supply);
        FillShares(bids, PoolPrice);
        Serve(offers, traded);
        FillShares(offers, PoolPrice);
    }

    protected override void Ration(Span<Lot> lots, long capacity)
    {
        Serve(lots, capacity);
        KeepShares(lots);
    }

    // The output function of SplitMix64.
    private static ulong Mix(ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
        return state ^ (state >> 31);
    }

    private long Serve(Span<Lot> lots, long amount) =>
        _whole && lots is [{ Buys: true }, ..] ? ServeWhole(lots, amount) : Share(_ties, lots, PoolPrice, amount);

    /// <summary>Takes the buyers in the slot's random order, and skips any whose whole need does not fit.</summary>
    private long ServeWhole(Span<Lot> bids, long amount)
    {
        var draw = Mix(Mix(rules.Seed) + (ulong)Slot.Number);
        foreach (ref var bid in bids)
        {
            bid.Key = (long)Mix(draw + (ulong)bid.Owner);
        }

        Sort(bids);
        Claim(bids, PoolPrice);
        var shares = Shares(bids.Length);
        var left = amount;
        while (!bids.IsEmpty)
        {
            var own = shares[..TakeLevel(ref bids).Length];
            shares = shares[own.Length..];
            var need = Ties.Sum(own);
            if (need <= left)
            {
                left -= need;
            }
            else
            {
                own.Clear();
            }
        }

        return amount - left;
    }
}
