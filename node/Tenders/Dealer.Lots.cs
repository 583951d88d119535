using Exchange.Rules;

namespace Exchange.Node.Tenders;

// Both sides of the hourly lot auction, and of returning the day-ahead energy that a lot replaces.
public sealed partial class Dealer
{
    private async ValueTask AuctionAsync(LotSettings lots, int slots, Conversation conversation)
    {
        var surplus = Each(slots, SurplusOf(1));
        if (IsEmpty(surplus))
        {
            return;
        }

        var least = lots.Base ?? Each(slots, slot => _holdings[slot].Export).Max();
        var lot = new Note(NoteKind.Offer, Deal.Lot, _number, _number, Slot, surplus, [least]);
        var bids = new List<Note>();
        foreach (var bidder in InTieOrder(lots.Bidders))
        {
            if (await conversation.AskAsync(lot with { To = bidder }, NoteKind.Bid) is { } bid)
            {
                bids.Add(bid);
            }
        }

        // Deciding again after each award changes nothing, unless a winner falls through and leaves more for others.
        while (LotAuction.Decide(lot, bids) is [var award, ..])
        {
            bids.RemoveAll(bid => bid.From == award.To);
            lot = await AwardAsync(award, SurplusOf(1), conversation) ? LotAuction.Without(lot, award) : lot;
        }
    }

    /// <summary>
    /// The price does not depend on a winner's own bid, so it bids all that the energy is worth to it: what its
    /// generator pays back, or with no generator what its supplier charges.
    /// </summary>
    private Note BidForLot(Note lot, TenderSettings tender)
    {
        if (_floor.FeeBetween(lot.From, _number) is not { } fee)
        {
            return lot.Decline(Objection.NoRoute);
        }

        Energy[] wanted = [.. WantedOfLots(lot.Curve.Length).Zip(lot.Curve, Energy.Min)];
        var import = _holdings.Each(wanted.Length, slot => _holdings[slot].Import).Min();
        var worth = Price.Min(import, Returnable(_holdings)?.Price ?? import) - fee;
        return !Trusts(lot.From, tender.MinRating) ? lot.Decline(Objection.LowRating)
            : IsEmpty(wanted) ? lot.Decline(Objection.NoNeed)
            : worth <= lot.Price ? lot.Decline(Objection.TooDear)
            : lot.Reply(NoteKind.Bid) with { Curve = wanted, Prices = [worth] };
    }

    /// <summary>What it still lacks, and all that it could return.</summary>
    private Energy[] WantedOfLots(int slots)
    {
        var award = Returnable(_holdings)?.Award;
        return _holdings.Each(
            slots, slot => Energy.Max(Energy.Zero, _holdings.Open(slot) + (award?.EnergyIn(Slot + slot) ?? default)));
    }

    /// <summary>It goes by what was recorded, since a lot that it confirmed may have been refused.</summary>
    private async ValueTask ReturnAsync(int slots, Conversation conversation)
    {
        var held = new Holdings(_number, Slot, Each(slots, slot => _holdings[slot]), _floor.AgreementsOf(_number));
        if (Returnable(held) is not var (award, price))
        {
            return;
        }

        var spare = held.Each(slots, slot =>
            Energy.Max(Energy.Zero, Energy.Min(-held.Open(slot), Replaced(award, held.Agreements, slot))));
        if (!IsEmpty(spare))
        {
            var request = new Note(NoteKind.Award, Deal.Return, _number, award.Seller, Slot, spare, [price]);
            await AwardAsync(request, slot => spare[slot], conversation);
        }
    }

    /// <summary>A generator takes back only what recorded lots replace, and for no more than it is paid.</summary>
    private Objection CheckReturn(Note request)
    {
        var held = _floor.AgreementsOf(request.From);
        var fits = DayAheadOf(request.From, held) is { } award
            && award.Seller == _number
            && request.Price <= ReturnPrice(award)
            && FitsIn(request.Curve, _holdings.Each(request.Curve.Length, slot => Replaced(award, held, slot)));
        return fits ? Objection.None : Objection.OtherTerms;
    }

    /// <summary>How much of an award its buyer has covered again by lots, and not yet returned.</summary>
    private Energy Replaced(Agreement award, IReadOnlyList<Agreement> ofBuyer, int slot)
    {
        Energy Sum(Func<Agreement, bool> which) =>
            new(ofBuyer.Where(which).Sum(terms => terms.EnergyIn(Slot + slot).WattHours));
        var lots = Sum(terms => terms.Buyer == award.Buyer && Note.Made(terms, Deal.Lot));
        var returned = Sum(terms => terms.Seller == award.Buyer && Note.Made(terms, Deal.Return));
        return Energy.Min(lots, award.EnergyIn(Slot + slot)) - returned;
    }

    private (Agreement Award, Price Price)? Returnable(Holdings held) =>
        DayAheadOf(_number, held.Agreements) is { } award && ReturnPrice(award) is { } price ? (award, price) : null;

    /// <summary>The generator, as the buyer, pays the fees of the way back, and so pays that much less.</summary>
    private Price? ReturnPrice(Agreement award) => award.Price.Base - _floor.FeeBetween(award.Buyer, award.Seller);

    private static Agreement? DayAheadOf(int consumer, IReadOnlyList<Agreement> held) =>
        held.FirstOrDefault(terms => terms.Buyer == consumer && Note.Made(terms, Deal.DayAhead));
}
