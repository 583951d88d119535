using Exchange.Node.Chain;
using Exchange.Node.Scheduling;
using Exchange.Node.Sites;
using Exchange.Node.Storage;
using Exchange.Node.Trading;
using Exchange.Rules;
using Exchange.Wallet.Threading;
using Google.Protobuf;

namespace Exchange.Node.Tenders;

/// <summary>
/// Runs the <see cref="Dealer"/> of a node on its own clock. Each confirmation is stored before it is given or
/// recorded, so a restarted node still counts what it has signed, and records what it had not yet. Hours and days are
/// counted in time of delivery from slot 0.
/// </summary>
internal sealed class OwnDealing(
    Membership member, NetworkDealing network, DealerSettings parts, ISite site, Journal journal, Recovery recovery)
{
    private const int Hour = 3600;
    private const int Day = 24 * Hour;

    private readonly SlotSchedule _schedule = new(member.Follower);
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
        Market.Now < _schedule.DealingClose(slot) && Market.TakesPart(member.Number, slot) && recovery.MaySign(slot);

    /// <summary>Takes a step once: before the node's first gate, and then before each hour.</summary>
    public async Task TakeAsync(DealStep step, Slot slot, CancellationToken cancellation)
    {
        foreach (var confirmation in step == DealStep.Open ? ConfirmationsOf(slot) : [])
        {
            var award = confirmation.Reply(NoteKind.Award);
            if (award.From == member.Number && !network.IsRecorded(award))
            {
                await network.RecordAsync(award, confirmation.Signature, cancellation);
            }
        }

        var isTaken = Done is var (last, done) && last == slot && done >= step;
        if (!isTaken && IsOpen(slot) && ((_firstGate ??= slot) == slot || BeginsHour(slot)))
        {
            await DealAsync(RequestFor(step, slot), cancellation);
            Done = (slot, step);
        }
    }

    /// <summary>The slot's dealer, made for whichever needs it first, a step or a peer. Null if too late.</summary>
    public async Task<Dealer?> DealerAsync(Slot slot, CancellationToken cancellation)
    {
        using var holder = await _opening.EnterAsync(cancellation);
        if (_dealer?.Slot != slot && IsOpen(slot))
        {
            var slots = RequestFor(DealStep.Open, slot).Slots;
            var forecast = await new OwnForecast(member, site, journal, Math.Max(1, Day / network.SlotSeconds))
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

    private bool BeginsHour(Slot slot) => slot.Number == 0 || SlotsLeft(slot - 1, Hour) == 1;

    /// <summary>A node deals for what is left of the day and of the hour.</summary>
    private Turn RequestFor(DealStep step, Slot slot) =>
        new(step, slot, SlotsLeft(slot, Day), SlotsLeft(slot, Hour), parts);

    private int SlotsLeft(Slot slot, int period)
    {
        var seconds = period - ((long)slot.Number * network.SlotSeconds % period);
        return (int)Math.Min(Agreement.MaxShape, (seconds + network.SlotSeconds - 1) / network.SlotSeconds);
    }

    private async Task DealAsync(Turn request, CancellationToken cancellation)
    {
        var dealer = await DealerAsync(request.Slot, cancellation);
        if (dealer is null || !dealer.HasUseFor(request) || HasDealt(request))
        {
            return;
        }

        request = await _finder.FillAsync(request, cancellation);
        var notes = (await TurnReport.RepeatAsync(() => dealer.TakeAsync(request, cancellation))).Notes;
        if (notes is [] && request.Step != DealStep.Return)
        {
            member.Log.FoundNobody(request.Slot.Number, request.Step);
        }

        foreach (var note in notes.Where(note => note.Kind == NoteKind.Decline))
        {
            var peer = member.NameOf(note.From);
            member.Log.Declined(request.Slot.Number, peer, note.Objection, note.Deal);
        }
    }

    /// <summary>
    /// Whether a tender or hedge of an earlier gate still delivers. Dealing again each hour would cover every rise in
    /// the forecast and undo no fall.
    /// </summary>
    private bool HasDealt(Turn request) => Market.AgreementsOf(member.Number)
        .Where(terms => terms.First < request.Slot && terms.EnergyFrom(request.Slot) > Energy.Zero)
        .Any(terms => request.Step switch
        {
            DealStep.Tender => terms.Buyer == member.Number && Note.Made(terms, Deal.DayAhead),
            DealStep.Hedge => terms.Seller == member.Number && Note.Made(terms, parts.Hedge!.Offers),
            _ => false,
        });
}
