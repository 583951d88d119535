using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Node.Tenders;

/// <summary>
/// All that one node decides in tenders, lot auctions and hedges before one gate. It starts from the forecast and the
/// recorded agreements alone, so nothing has to be kept between gates. Peers may call while it takes a step.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class Dealer
{
    private readonly Lock _lock = new();
    private readonly int _number;
    private readonly DealerSettings _settings;
    private readonly IFloor _floor;
    private readonly Holdings _holdings;

    // The last quote or bid that each peer was given, and what has been confirmed to it.
    private readonly Dictionary<(int Peer, Deal Deal), Note> _answers = [];
    private readonly Dictionary<(int Peer, Deal Deal), Note> _confirmed = [];

    /// <param name="number">Its participant number.</param>
    /// <param name="slot">The open slot.</param>
    /// <param name="settings">Its parts.</param>
    /// <param name="forecast">What its site expects of each slot from the open one.</param>
    /// <param name="floor">Its peers and the market.</param>
    public Dealer(int number, Slot slot, DealerSettings settings, IReadOnlyList<Expectation> forecast, IFloor floor)
    {
        (_number, Slot, _settings, _floor) = (number, slot, settings, floor);
        _holdings = new Holdings(number, slot, forecast, floor.AgreementsOf(number));
    }

    public Slot Slot { get; }

    public async ValueTask<TurnReport> TakeAsync(Turn turn, CancellationToken cancellation)
    {
        var conversation = new Conversation(_floor, cancellation);
        await ((turn.Step, turn.Settings) switch
        {
            (DealStep.Tender, { Tender: { } tender }) => TenderAsync(tender, turn.DaySlots, conversation),
            (DealStep.Hedge, { Hedge: { } hedge }) => HedgeAsync(hedge, turn.DaySlots, conversation),
            (DealStep.Auction, { Lots: { } lots }) => AuctionAsync(lots, turn.HourSlots, conversation),
            (DealStep.Return, { Tender: not null }) => ReturnAsync(turn.HourSlots, conversation),
            _ => ValueTask.CompletedTask,
        });
        return conversation.Report;
    }

    /// <summary>Whether it has anything to buy or sell in a step, and so any reason to look for peers.</summary>
    public bool HasUseFor(Turn turn) => (turn.Step, turn.Settings) switch
    {
        (DealStep.Tender, { Tender: { } tender }) => !IsEmpty(Each(turn.DaySlots, NeedOf(tender.Share))),
        (DealStep.Hedge, { Hedge: { } hedge }) => !IsEmpty(Each(turn.DaySlots, SurplusOf(hedge.Share))),
        (DealStep.Auction, { Lots: not null }) => !IsEmpty(Each(turn.HourSlots, SurplusOf(1))),
        (DealStep.Return, { Tender: not null }) => true,
        _ => false,
    };

    /// <summary>Counts a confirmation that it gave or got before a restart, which may be recorded yet.</summary>
    public void Recall(Note confirmation)
    {
        var terms = confirmation.Reply(NoteKind.Award).Terms();
        lock (_lock)
        {
            if (!_holdings.Agreements.Any(held => IsSame(held, terms)))
            {
                _holdings.Add(terms);
            }

            if (confirmation.From == _number)
            {
                _confirmed[(confirmation.To, confirmation.Deal)] = confirmation;
            }
        }
    }

    /// <summary>Answers a peer's tender, offer or award.</summary>
    public Note Answer(Note note)
    {
        lock (_lock)
        {
            var answer = (note, _settings) switch
            {
                _ when note.Slot != Slot || note.Curve.Length > _holdings.Slots => note.Decline(Objection.NotDealing),
                ({ Kind: NoteKind.Award }, _) => Decide(note),
                ({ Kind: NoteKind.Tender, Deal: Deal.DayAhead }, { Quote: { } quote }) => Quote(note, quote),
                ({ Kind: NoteKind.Offer, Deal: Deal.Lot }, { Tender: { BidsForLots: true } tender }) =>
                    BidForLot(note, tender),
                ({ Kind: NoteKind.Offer, Deal: Deal.Forward or Deal.Call or Deal.Put }, { Hedge: { } hedge }) =>
                    BidForHedge(note, hedge),
                _ => note.Decline(Objection.NotDealing),
            };
            if (answer.Kind is NoteKind.Quote or NoteKind.Bid)
            {
                _answers[(note.From, note.Deal)] = answer;
            }

            return answer;
        }
    }

    private static bool IsEmpty(Energy[] curve) => curve.All(energy => energy == Energy.Zero);

    private static bool FitsIn(Energy[] curve, Energy[] most) =>
        curve.Length == most.Length && curve.Zip(most).All(slot => slot.First <= slot.Second);

    /// <summary>Two parties make one agreement of each deal before a gate.</summary>
    private static bool IsSame(Agreement one, Agreement other) =>
        (one.Buyer, one.Seller, one.First, one.Nonce) == (other.Buyer, other.Seller, other.First, other.Nonce);

    private static bool SameTerms(Note one, Note other) =>
        one.Curve.SequenceEqual(other.Curve) && one.Price == other.Price && one.Premium == other.Premium;

    /// <summary>Confirms one award of each deal from a peer, and counts it as held from then on.</summary>
    private Note Decide(Note award)
    {
        var key = (award.From, award.Deal);
        if (_confirmed.TryGetValue(key, out var earlier))
        {
            return SameTerms(award, earlier) ? earlier : award.Decline(Objection.OtherTerms);
        }

        var objection = (award.Deal, _answers.GetValueOrDefault(key)) switch
        {
            (Deal.Return, _) => CheckReturn(award),
            (_, null) => Objection.OtherTerms,
            (Deal.DayAhead, var quote) => CheckDayAhead(award, quote),
            (_, var bid) => CheckPurchase(award, bid),
        };
        if (objection != Objection.None)
        {
            return award.Decline(objection);
        }

        _holdings.Add(award.Terms());
        return _confirmed[key] = award.Reply(NoteKind.Confirm);
    }

    /// <summary>A buyer keeps to its bid, unless it has bought elsewhere since.</summary>
    private Objection CheckPurchase(Note award, Note bid)
    {
        if (!FitsIn(award.Curve, bid.Curve) || award.Price > bid.Price || award.Premium != bid.Premium)
        {
            return Objection.OtherTerms;
        }

        var wanted = award.Deal == Deal.Lot
            ? WantedOfLots(award.Curve.Length)
            : _holdings.Each(award.Curve.Length, NeedOf(_settings.Hedge!.Share));
        return FitsIn(award.Curve, wanted) ? Objection.None : Objection.NoNeed;
    }

    /// <summary>
    /// Has a peer confirm an award, and then records it. Says whether that made an agreement. The award counts as held
    /// meanwhile, so that a peer who calls cannot be promised the same energy.
    /// </summary>
    /// <param name="award">The terms.</param>
    /// <param name="room">The most that it may still deal in a slot, which a caller may have changed.</param>
    /// <param name="conversation">The step's notes.</param>
    private async ValueTask<bool> AwardAsync(Note award, Func<int, Energy> room, Conversation conversation)
    {
        var terms = award.Terms();
        lock (_lock)
        {
            if (!FitsIn(award.Curve, _holdings.Each(award.Curve.Length, room)))
            {
                return false;
            }

            _holdings.Add(terms);
        }

        if (await conversation.AskAsync(award, NoteKind.Confirm) is { } confirmation)
        {
            if (await _floor.RecordAsync(award, confirmation.Signature, conversation.Cancellation) is not { } refusal)
            {
                return true;
            }

            conversation.Report.Refusals.Add(refusal);
        }

        lock (_lock)
        {
            _holdings.Remove(terms);
        }

        return false;
    }

    private Func<int, Energy> NeedOf(decimal share) => slot => _holdings.Need(slot, share);

    private Func<int, Energy> SurplusOf(decimal share) => slot => _holdings.Surplus(slot, share);

    private bool Trusts(int peer, decimal minRating) =>
        RatingDemand.OfShare(minRating).Unmet(_floor.RatingOf(peer)) is null;

    /// <summary>Peers in the order that breaks ties, which differs from node to node and from gate to gate.</summary>
    private IEnumerable<int> InTieOrder(IReadOnlyList<int> peers)
    {
        var hour = (long)Slot.Number * _floor.SlotSeconds / 3600;
        var start = (int)((_number + hour + (hour / 24)) % Math.Max(1, peers.Count));
        return peers.Skip(start).Concat(peers.Take(start)).Where(peer => peer != _number);
    }

    private T[] Each<T>(int slots, Func<int, T> value)
    {
        lock (_lock)
        {
            return _holdings.Each(slots, value);
        }
    }

    /// <summary>One step's notes to peers, kept for the log.</summary>
    private sealed class Conversation(IFloor floor, CancellationToken cancellation)
    {
        public TurnReport Report { get; } = new();

        public CancellationToken Cancellation => cancellation;

        /// <returns>The answer, if it is of the kind wanted and for the same slots.</returns>
        public async ValueTask<Note?> AskAsync(Note note, NoteKind wanted)
        {
            Report.Notes.Add(note.Summarise());
            if (await floor.SendAsync(note, cancellation) is not { } answer)
            {
                return null;
            }

            Report.Notes.Add(answer.Summarise());
            return answer.Kind == wanted && FitsIn(answer.Curve, note.Curve) ? answer : null;
        }
    }
}
