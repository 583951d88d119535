namespace Exchange.Rules;

/// <summary>Takes the offers from the cheapest up, and shares each price's among the buyers who accept it.</summary>
internal sealed class PayAsAskMatcher(AuctionNetwork network, Clearing clearing, TieRule ties)
    : LeavesUpMatcher(network, clearing)
{
    protected override void Trade(Span<Lot> bids, Span<Lot> offers)
    {
        SortBestFirst(offers);
        while (!offers.IsEmpty)
        {
            var level = TakeLevel(ref offers);
            var price = level[0].Limit;
            var traded = Share(ties, bids, price, Claim(level, price));
            if (traded == 0)
            {
                return;
            }

            FillShares(bids, price);
            Share(ties, level, price, traded);
            FillShares(level, price);
        }
    }

    protected override void Ration(Span<Lot> lots, long capacity)
    {
        SortBestFirst(lots);
        while (!lots.IsEmpty)
        {
            var level = TakeLevel(ref lots);
            capacity -= Share(ties, level, level[0].Limit, capacity);
            KeepShares(level);
        }
    }

    private static void SortBestFirst(Span<Lot> lots)
    {
        foreach (ref var lot in lots)
        {
            lot.Key = lot.Buys ? -lot.Limit : lot.Limit;
        }

        Sort(lots);
    }
}
