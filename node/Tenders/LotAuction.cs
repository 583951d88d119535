using Exchange.Rules;

namespace Exchange.Node.Tenders;

/// <summary>The highest bids win, and all pay the best losing bid, or the base price if that is higher.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class LotAuction
{
    /// <param name="lot">The seller's offer, at its base price.</param>
    /// <param name="bids">Of equal bids, the earlier wins.</param>
    /// <returns>An award for each winner. The last may get less than it bid for, and is still no loser.</returns>
    public static List<Note> Decide(Note lot, IEnumerable<Note> bids)
    {
        var (left, price) = (lot, lot.Price);
        var awards = new List<Note>();
        foreach (var bid in bids.Where(bid => bid.Price >= lot.Price).OrderByDescending(bid => bid.Price))
        {
            var award = bid.Reply(NoteKind.Award) with { Curve = [.. bid.Curve.Zip(left.Curve, Energy.Min)] };
            if (award.Total == Energy.Zero)
            {
                price = bid.Price;
                break;
            }

            left = Without(left, award);
            awards.Add(award);
        }

        return awards.ConvertAll(award => award with { Prices = [price] });
    }

    /// <summary>What is left of a lot after an award.</summary>
    public static Note Without(Note lot, Note award) =>
        lot with { Curve = [.. lot.Curve.Zip(award.Curve, (had, sold) => had - sold)] };
}
