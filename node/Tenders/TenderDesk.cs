using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Sites;
using Exchange.Node.Telemetry;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Grpc.Core;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Tenders;

/// <summary>Puts a node's <see cref="Dealer"/> on the network: it signs and checks notes, and records deals.</summary>
internal sealed class TenderDesk(Membership member, ISite? site) : IFloor
{
    private readonly Dictionary<int, int> _notesFrom = [];
    private Slot _counted;
    private volatile Dealer? _dealer;

    public int SlotSeconds => member.Contracts.Rules.SlotSeconds;

    private MarketView Market => member.Market;

    /// <summary>Any step opens the slot, so that a node which was restarted can carry on.</summary>
    public async Task<TurnReport> TakeAsync(Turn turn, long block, CancellationToken cancellation)
    {
        await member.Follower.ReachAsync(block, cancellation);
        var dealer = _dealer;
        if (turn.Step == DealStep.Open || dealer?.Slot != turn.Slot)
        {
            dealer = _dealer = await OpenAsync(turn, cancellation);
        }

        var (transactions, gas) = member.Spent;
        var report = await dealer.TakeAsync(turn, cancellation);
        report.Spent = (member.Spent.Transactions - transactions, member.Spent.Gas - gas);
        return report;
    }

    /// <summary>Answers a peer's note.</summary>
    public async Task<V1.SignedNote> AnswerAsync(V1.SignedNote wire, CancellationToken cancellation)
    {
        var note = Read(wire);
        Require(note.To == member.Number, StatusCode.FailedPrecondition, "The note is for another node.");
        Require(note.Slot == Market.OpenSlot, StatusCode.FailedPrecondition, "The note is not for the open slot.");
        Require(Count(note) <= Limits.NotesPerSlot, StatusCode.ResourceExhausted, "Too many notes in one slot.");
        if (note.Deal == Deal.Return)
        {
            // The lots may have been recorded since this node last looked.
            await member.Follower.SyncAsync(cancellation);
        }

        var answer = _dealer?.Answer(note) ?? note.Decline(Objection.NotDealing);
        return Sign(answer.Kind == NoteKind.Confirm ? answer with { Signature = Sign(note.Terms()) } : answer);
    }

    public IReadOnlyList<Agreement> AgreementsOf(int participant) => Market.AgreementsOf(participant);

    public Price? FeeBetween(int seller, int buyer) =>
        (Market.MemberAt(seller), Market.MemberAt(buyer)) is ({ } from, { } to)
            ? Routes.Fee(Market.Zones, Market.LinksIn(Market.OpenSlot), from.Terms.Zone, to.Terms.Zone)
            : null;

    public Rating RatingOf(int participant) => member.Follower.Ratings.Of(participant);

    public async ValueTask<Note?> SendAsync(Note note, CancellationToken cancellation)
    {
        var peer = member.PeerAt(note.To);
        var wire = Sign(note);
        try
        {
            var answer = Read(await member.Peers.CallAsync(
                peer,
                wire,
                (channel, call) => new V1.Tenders.TendersClient(channel).DeliverAsync(wire, call),
                cancellation));
            Require(
                (answer.From, answer.To, answer.Slot, answer.Deal) == (note.To, note.From, note.Slot, note.Deal),
                StatusCode.InvalidArgument,
                "The answer is to another note.");
            return answer;
        }
        catch (RpcException error)
        {
            member.Log.NoteNotAnswered(note.To, error.Status.Detail);
            return null;
        }
    }

    public async ValueTask<string?> RecordAsync(Agreement terms, Signature confirmation, CancellationToken cancellation)
    {
        var own = Sign(terms);
        var (ofBuyer, ofSeller) = terms.Buyer == member.Number ? (own, confirmation) : (confirmation, own);
        try
        {
            await member.SendAsync([member.Contracts.Forwards.Record(terms, ofBuyer, ofSeller)], cancellation);
            return null;
        }
        catch (RevertedException refusal)
        {
            var (buyer, seller) = (member.NameOf(terms.Buyer), member.NameOf(terms.Seller));
            return $"The contract between {buyer} and {seller} was refused: {refusal.Reason}";
        }
    }

    private async Task<Dealer> OpenAsync(Turn turn, CancellationToken cancellation)
    {
        if (turn.Settings is { Tender.MinRating: > 0 } or { Hedge.MinRating: > 0 })
        {
            await member.Follower.Ratings.ReachAsync(member.Follower.Block, cancellation);
        }

        var forecast = site is null ? [] : await site.ForecastAsync(turn.Slot, turn.Slots, cancellation);
        return new Dealer(member.Number, turn.Slot, turn.Settings, forecast, this);
    }

    private Note Read(V1.SignedNote wire)
    {
        var note = wire.FromWire();
        member.RequireSigned<NoteMessage>(new(new(wire.Note), wire.Signature.ToSignature()), note.From);
        return note;
    }

    private V1.SignedNote Sign(Note note) => member.Sign(note.ToWire()).ToWire();

    private Signature Sign(Agreement terms) => member.Sign(new AgreementMessage(terms)).Signature;

    /// <summary>How many notes its sender has now sent for the slot.</summary>
    private int Count(Note note)
    {
        lock (_notesFrom)
        {
            if (_counted != note.Slot)
            {
                _counted = note.Slot;
                _notesFrom.Clear();
            }

            return _notesFrom[note.From] = _notesFrom.GetValueOrDefault(note.From) + 1;
        }
    }
}
