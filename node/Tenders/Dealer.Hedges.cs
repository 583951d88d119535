using Exchange.Rules;

namespace Exchange.Node.Tenders;

// Both sides of hedging: whoever expects a surplus offers it, and whoever expects a need takes what suits it.
public sealed partial class Dealer
{
    /// <summary>What a kWh of an offer moves from the buyer to the seller. The seller holds a put, and pays.</summary>
    private static Price WithPremium(Deal deal, Price price, Price premium) =>
        deal == Deal.Put ? price - premium : price + premium;

    private async ValueTask HedgeAsync(HedgeSettings hedge, int slots, Conversation conversation)
    {
        var surplus = Each(slots, SurplusOf(hedge.Share));
        var midway = Each(slots, slot => Price.MidpointDown(_holdings[slot].Import, _holdings[slot].Export));
        var price = hedge.Ask ?? Note.Mean(midway, surplus);
        var earned = WithPremium(hedge.Offers, price, hedge.Premium);
        foreach (var peer in InTieOrder(hedge.Peers).Where(peer => Trusts(peer, hedge.MinRating)))
        {
            var left = Each(
                slots, slot => earned > _holdings[slot].Export ? _holdings.Surplus(slot, hedge.Share) : Energy.Zero);
            if (IsEmpty(left))
            {
                return;
            }

            var offer = new Note(NoteKind.Offer, hedge.Offers, _number, peer, Slot, left, [price])
            {
                Premium = hedge.Premium,
            };
            if (await conversation.AskAsync(offer, NoteKind.Bid) is { } bid && !IsEmpty(bid.Curve))
            {
                var award = offer with { Kind = NoteKind.Award, Curve = bid.Curve };
                await AwardAsync(award, SurplusOf(hedge.Share), conversation);
            }
        }
    }

    /// <summary>Takes as much as it needs in the slots where the offer beats its limit.</summary>
    private Note BidForHedge(Note offer, HedgeSettings hedge)
    {
        if (_floor.FeeBetween(offer.From, _number) is not { } fee)
        {
            return offer.Decline(Objection.NoRoute);
        }

        var (slots, cost) = (offer.Curve.Length, WithPremium(offer.Deal, offer.Price, offer.Premium) + fee);
        var needed = _holdings.Each(slots, slot => Energy.Min(offer.Curve[slot], _holdings.Need(slot, hedge.Share)));
        var wanted =
            _holdings.Each(slots, slot => cost <= (hedge.Bid ?? _holdings[slot].Import) ? needed[slot] : default);
        return !Trusts(offer.From, hedge.MinRating) ? offer.Decline(Objection.LowRating)
            : IsEmpty(needed) ? offer.Decline(Objection.NoNeed)
            : IsEmpty(wanted) ? offer.Decline(Objection.TooDear)
            : offer.Reply(NoteKind.Bid) with { Curve = wanted };
    }
}
