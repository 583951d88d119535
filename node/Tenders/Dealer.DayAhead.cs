using Exchange.Rules;

namespace Exchange.Node.Tenders;

// Both sides of the day-ahead tender.
public sealed partial class Dealer
{
    private readonly HashSet<int> _letDownBy = [];

    /// <summary>One round: ask, and award the cheapest. A generator that declines is not asked again.</summary>
    private async ValueTask TenderAsync(TenderSettings tender, int slots, Conversation conversation)
    {
        var demand = Each(slots, NeedOf(tender.Share));
        if (IsEmpty(demand))
        {
            return;
        }

        // The supplier's bill is the one to beat.
        var least = Note.Cost(Each(slots, slot => _holdings[slot].Import), demand);
        Note? best = null;
        foreach (var generator in InTieOrder(tender.Generators))
        {
            if (_letDownBy.Contains(generator)
                || !Trusts(generator, tender.MinRating)
                || _floor.FeeBetween(generator, _number) is not { } fee)
            {
                continue;
            }

            var request = new Note(NoteKind.Tender, Deal.DayAhead, _number, generator, Slot, demand, []);
            if (await conversation.AskAsync(request, NoteKind.Quote) is { } quote
                && quote.Curve.SequenceEqual(demand)
                && Note.Cost(quote.Prices, demand) + (quote.Total * fee) is var cost
                && cost < least)
            {
                (best, least) = (quote, cost);
            }
        }

        if (best is null)
        {
            return;
        }

        var award = best.Reply(NoteKind.Award) with { Prices = [best.Price] };
        if (await AwardAsync(award, NeedOf(tender.Share), conversation))
        {
            conversation.Report.Won = best.Prices;
        }
        else
        {
            conversation.Report.Again = _letDownBy.Add(best.From);
        }
    }

    /// <summary>A quote reserves nothing, so asking costs a generator no capacity.</summary>
    private Note Quote(Note tender, QuoteSettings quote) => tender.Reply(NoteKind.Quote) with
    {
        Prices = _holdings.Each(tender.Curve.Length, slot => quote.PriceAt(Kilowatts(_holdings.Committed(slot)))),
    };

    private Objection CheckDayAhead(Note award, Note quote)
    {
        bool IsOver(int slot, Energy more) => Kilowatts(_holdings.Committed(slot) + more) > _settings.Quote!.CapacityKw;
        return !SameTerms(award, quote) ? Objection.OtherTerms
            : award.Curve.Index().Any(at => at.Item > Energy.Zero && IsOver(at.Index, at.Item)) ? Objection.NoCapacity
            : Objection.None;
    }

    private decimal Kilowatts(Energy inSlot) => inSlot.KilowattHours * 3600 / _floor.SlotSeconds;
}
