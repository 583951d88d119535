using Exchange.Rules;

namespace Exchange.Node.Tenders;

// Both sides of the day-ahead tender.
public sealed partial class Dealer
{
    private readonly HashSet<int> _letDownBy = [];

    /// <summary>One round: ask, and award the cheapest. A generator that declines is not asked again.</summary>
    private async ValueTask TenderAsync(TenderSettings tender, int slots, Talk talk)
    {
        var demand = Each(slots, slot => _holdings.Need(slot, tender.Share));
        if (IsEmpty(demand))
        {
            return;
        }

        // The supplier's bill is the one to beat.
        var least = demand.Index().Aggregate(Money.Zero, (sum, at) => sum + (at.Item * _holdings[at.Index].Import));
        Note? best = null;
        foreach (var generator in InTurn(tender.Generators))
        {
            if (_letDownBy.Contains(generator)
                || !Trusts(generator, tender.MinRating)
                || _floor.FeeBetween(generator, _number) is not { } fee)
            {
                continue;
            }

            var request = new Note(NoteKind.Tender, Deal.DayAhead, _number, generator, Slot, demand, []);
            if (await talk.AskAsync(request, NoteKind.Quote) is { } quote
                && quote.Curve.SequenceEqual(demand)
                && quote.Cost + (quote.Total * fee) is var cost
                && cost < least)
            {
                (best, least) = (quote, cost);
            }
        }

        if (best is not null && !await AwardAsync(best.Reply(NoteKind.Award) with { Prices = [best.Price] }, talk))
        {
            talk.Report.Again = _letDownBy.Add(best.From);
        }
    }

    /// <summary>A quote reserves nothing, so asking costs a generator no capacity.</summary>
    private Note Quote(Note tender, QuoteSettings quote) => tender.Reply(NoteKind.Quote) with
    {
        Prices = _holdings.Each(tender.Curve.Length, slot => quote.PriceAt(Kilowatts(_holdings.Committed(slot)))),
    };

    private Objection CheckDayAhead(Note award, Note quote)
    {
        var capacity = _settings.Quote!.CapacityKw;
        return !SameTerms(award, quote) ? Objection.OtherTerms
            : award.Curve.Index().Any(at => Kilowatts(_holdings.Committed(at.Index) + at.Item) > capacity)
            ? Objection.NoCapacity
            : Objection.None;
    }

    private decimal Kilowatts(Energy inSlot) => inSlot.KilowattHours * 3600 / _floor.SlotSeconds;
}
