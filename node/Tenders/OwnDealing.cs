using Exchange.Node.Chain;
using Exchange.Node.Sites;
using Exchange.Node.Storage;
using Exchange.Node.Trading;
using Exchange.Rules;
using Exchange.Wallet.Threading;
using Google.Protobuf;

namespace Exchange.Node.Tenders;

/// <summary>
/// Gives a node's <see cref="Dealer"/> its turns by the chain's time. Each confirmation is stored before it is given or
/// recorded, so a restarted node still counts what it has signed, and records what it had not yet.
/// </summary>
internal sealed class OwnDealing(
    Membership member, NetworkDealing network, DealerSettings parts, ISite site, Journal journal, Recovery recovery)
{
    private readonly Timetable _times = new(member.Market.Schedule, network.SlotSeconds);
    private readonly AsyncLock _opening = new();
    private readonly DealerFinder _finder = new(member);
    private readonly Lock _lock = new();
    private Dealer? _dealer;
    private Slot? _firstGate;

    public DealerSettings Parts => parts;

    /// <summary>The last step that it has finished.</summary>
    public (Slot Slot, DealStep Step)? Done
    {
        get
        {
            lock (_lock)
            {
                return field;
            }
        }

        private set
        {
            lock (_lock)
            {
                field = value;
            }
        }
    }

    private MarketView Market => member.Market;

    /// <summary>Whether anything may still be asked or confirmed for a slot.</summary>
    public bool IsOpen(Slot slot) =>
        Market.Now < _times.Close(slot) && Market.TakesPart(member.Number, slot) && recovery.MaySign(slot);

    /// <summary>Takes the steps whose time has come: at its first gate, and then before each hour.</summary>
    public async Task WorkAsync(CancellationToken cancellation)
    {
        var slot = Market.OpenSlot;
        foreach (var confirmation in Market.Now < _times.End(slot) ? ConfirmationsOf(slot) : [])
        {
            var award = confirmation.Reply(NoteKind.Award);
            if (award.From == member.Number && !network.IsRecorded(award))
            {
                await network.RecordAsync(award, confirmation.Signature, cancellation);
            }
        }

        if (!IsOpen(slot) || ((_firstGate ??= slot) != slot && !_times.BeginsHour(slot)))
        {
            return;
        }

        var step = Done is var (last, done) && last == slot ? done + 1 : DealStep.Open;
        for (; step <= DealStep.Return && Market.Now >= _times.Start(step, slot) && IsOpen(slot); step++)
        {
            await TakeAsync(_times.TurnOf(step, slot, parts), cancellation);
            Done = (slot, step);
        }
    }

    /// <summary>The slot's dealer, made for whichever needs it first, a turn or a peer. Null if too late.</summary>
    public async Task<Dealer?> DealerAsync(Slot slot, CancellationToken cancellation)
    {
        using var holder = await _opening.EnterAsync(cancellation);
        if (_dealer?.Slot != slot && IsOpen(slot))
        {
            var slots = _times.TurnOf(DealStep.Open, slot, parts).Slots;
            var forecast = await new OwnForecast(member, site, journal, _times.SlotsPerDay)
                .MakeAsync(slot, slots, cancellation);
            await network.ReadRatingsAsync(parts, cancellation);
            var dealer = new Dealer(member.Number, slot, parts, forecast, network);
            ConfirmationsOf(slot).ForEach(dealer.Recall);
            _dealer = dealer;
        }

        return IsOpen(slot) ? _dealer : null;
    }

    /// <summary>Stores a confirmation that it is about to give or to record.</summary>
    public void Keep(Note confirmation)
    {
        if (journal.SetConfirmation(confirmation.Slot, confirmation.ToWire().Bytes, isHeld: true))
        {
            var peer = member.NameOf(confirmation.From == member.Number ? confirmation.To : confirmation.From);
            var (wattHours, price) = (confirmation.Total.WattHours, confirmation.Price.PerKilowattHour);
            member.Log.Agreed(confirmation.Slot.Number, wattHours, price, peer, confirmation.Deal);
        }
    }

    /// <summary>Forgets one that the market has refused.</summary>
    public void Drop(Note confirmation, string refusal)
    {
        journal.SetConfirmation(confirmation.Slot, confirmation.ToWire().Bytes, isHeld: false);
        member.Log.NotRecorded(confirmation.Slot.Number, refusal);
    }

    private static Note Read(ByteString note) => new V1.SignedNote { Note = note }.FromWire();

    private List<Note> ConfirmationsOf(Slot slot) => [.. journal[slot].Confirmations.Select(Read)];

    private async Task TakeAsync(Turn turn, CancellationToken cancellation)
    {
        if (await DealerAsync(turn.Slot, cancellation) is not { } dealer || !dealer.HasUseFor(turn) || HasDealt(turn))
        {
            return;
        }

        turn = await _finder.FillAsync(turn, cancellation);
        var (notes, again) = (new List<NoteSummary>(), true);
        while (again)
        {
            var report = await dealer.TakeAsync(turn, cancellation);
            notes.AddRange(report.Notes);
            again = report.Again;
        }

        if (notes is [] && turn.Step != DealStep.Return)
        {
            member.Log.FoundNobody(turn.Slot.Number, turn.Step);
        }

        foreach (var note in notes.Where(note => note.Kind == NoteKind.Decline))
        {
            var peer = member.NameOf(note.From);
            member.Log.Declined(turn.Slot.Number, peer, note.Objection, note.Deal);
        }
    }

    /// <summary>
    /// Whether a tender or hedge of an earlier gate still delivers. Dealing again each hour would cover every rise in
    /// the forecast and undo no fall.
    /// </summary>
    private bool HasDealt(Turn turn) => Market.AgreementsOf(member.Number)
        .Where(terms => terms.First < turn.Slot && terms.EnergyFrom(turn.Slot) > Energy.Zero)
        .Any(terms => turn.Step switch
        {
            DealStep.Tender => terms.Buyer == member.Number && Note.Made(terms, Deal.DayAhead),
            DealStep.Hedge => terms.Seller == member.Number && Note.Made(terms, parts.Hedge!.Offers),
            _ => false,
        });
}
