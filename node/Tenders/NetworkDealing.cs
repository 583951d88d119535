using Exchange.Bindings;
using Exchange.Bindings.Generated;
using Exchange.Node.Chain;
using Exchange.Node.Sites;
using Exchange.Node.Storage;
using Exchange.Node.Telemetry;
using Exchange.Node.Trading;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Grpc.Core;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Tenders;

/// <summary>Puts a node's <see cref="Dealer"/> on the network: it signs and checks notes, and records deals.</summary>
internal sealed class NetworkDealing : IFloor
{
    private readonly Membership _member;
    private readonly ISite? _site;
    private readonly Dictionary<int, int> _notesFrom = [];
    private Slot _counted;
    private volatile Dealer? _dealer;

    public NetworkDealing(Membership member, ISite? site, Journal journal, Recovery recovery)
    {
        (_member, _site) = (member, site);
        if (site is not null && member.Options is { Clock: NodeClock.Own, Dealing: { } read })
        {
            var parts = read(Market);
            parts = parts with { Quote = parts.Quote?.Within(member.Entry.Terms.ConnectionLimit, SlotSeconds) };
            Own = new OwnDealing(member, this, parts, site, journal, recovery);
        }
    }

    /// <summary>Null unless the node plays a part on its own clock.</summary>
    public OwnDealing? Own { get; }

    public int SlotSeconds => _member.Contracts.Rules.SlotSeconds;

    private MarketView Market => _member.Market;

    /// <summary>Any step opens the slot, so that a node which was restarted can carry on.</summary>
    public async Task<TurnReport> TakeAsync(Turn request, long block, CancellationToken cancellation)
    {
        await _member.Follower.ReachAsync(block, cancellation);
        var dealer = _dealer;
        if (request.Step == DealStep.Open || dealer?.Slot != request.Slot)
        {
            dealer = _dealer = await OpenAsync(request, cancellation);
        }

        var (transactions, gas) = _member.Spent;
        var report = await dealer.TakeAsync(request, cancellation);
        report.Spent = (_member.Spent.Transactions - transactions, _member.Spent.Gas - gas);
        return report;
    }

    /// <summary>Answers a peer's note.</summary>
    public async Task<V1.SignedNote> AnswerAsync(V1.SignedNote wire, CancellationToken cancellation)
    {
        var note = Read(wire);
        Require(note.To == _member.Number, StatusCode.FailedPrecondition, "The note is for another node.");
        Require(note.Slot == Market.OpenSlot, StatusCode.FailedPrecondition, "The note is not for the open slot.");
        Require(Count(note) <= Limits.NotesPerSlot, StatusCode.ResourceExhausted, "Too many notes in one slot.");
        if (note.Deal == Deal.Return)
        {
            // The lots may have been recorded since this node last looked.
            await _member.Follower.SyncAsync(cancellation);
        }

        var dealer = Own is null ? _dealer : await Own.DealerAsync(note.Slot, cancellation);
        var answer = dealer?.Answer(note) ?? note.Decline(Objection.NotDealing);
        if (answer.Kind == NoteKind.Confirm)
        {
            answer = answer with { Signature = Sign(note.Terms()) };
            Own?.Keep(answer);
        }

        return Sign(answer);
    }

    public Task ReadRatingsAsync(DealerSettings parts, CancellationToken cancellation) =>
        parts is { Tender.MinRating: > 0 } or { Hedge.MinRating: > 0 }
            ? _member.Follower.Ratings.ReachAsync(_member.Follower.Block, cancellation)
            : Task.CompletedTask;

    public bool IsRecorded(Note award) => Market.IsUsed(new AgreementMessage(award.Terms()).StructHash());

    public IReadOnlyList<Agreement> AgreementsOf(int participant) => Market.AgreementsOf(participant);

    public Price? FeeBetween(int seller, int buyer) =>
        (Market.MemberAt(seller), Market.MemberAt(buyer)) is ({ } from, { } to)
            ? Routes.Fee(Market.Zones, Market.LinksIn(Market.OpenSlot), from.Terms.Zone, to.Terms.Zone)
            : null;

    public Rating RatingOf(int participant) => _member.Follower.Ratings.Of(participant);

    public async ValueTask<Note?> SendAsync(Note note, CancellationToken cancellation)
    {
        if (Own?.IsOpen(note.Slot) == false)
        {
            return null;
        }

        var (peer, wire) = (_member.PeerAt(note.To), Sign(note));
        try
        {
            var answer = Read(await _member.Peers.CallAsync(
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
            _member.Log.NoteNotAnswered(note.To, error.Status.Detail);
            return null;
        }
    }

    public async ValueTask<string?> RecordAsync(Note award, Signature confirmation, CancellationToken cancellation)
    {
        var (terms, confirmed) = (award.Terms(), award.Reply(NoteKind.Confirm) with { Signature = confirmation });
        Own?.Keep(confirmed);
        var own = Sign(terms);
        var (ofBuyer, ofSeller) = terms.Buyer == _member.Number ? (own, confirmation) : (confirmation, own);
        try
        {
            await _member.SendAsync([_member.Contracts.Forwards.Record(terms, ofBuyer, ofSeller)], cancellation);
            return null;
        }
        catch (RevertedException refusal) when (Own is not null && refusal.Is<AlreadyUsedError>())
        {
            // The transaction of an earlier run was still on its way.
            await _member.Follower.SyncAsync(cancellation);
            return null;
        }
        catch (RevertedException refusal) when (Own is null || !refusal.Is<ClearingInProgressError>())
        {
            var (buyer, seller) = (_member.NameOf(terms.Buyer), _member.NameOf(terms.Seller));
            var reason = ForwardsContract.ReasonOf(refusal);
            var sentence = $"The contract between {buyer} and {seller} was refused: {reason}";
            Own?.Drop(confirmed, sentence);
            return sentence;
        }
    }

    private async Task<Dealer> OpenAsync(Turn request, CancellationToken cancellation)
    {
        await ReadRatingsAsync(request.Settings, cancellation);
        var forecast = _site is null ? [] : await _site.ForecastAsync(request.Slot, request.Slots, cancellation);
        return new Dealer(_member.Number, request.Slot, request.Settings, forecast, this);
    }

    private Note Read(V1.SignedNote wire)
    {
        var note = wire.FromWire();
        _member.RequireSigned<NoteMessage>(new(new(wire.Note), wire.Signature.ToSignature()), note.From);
        return note;
    }

    private V1.SignedNote Sign(Note note) => _member.Sign(note.ToWire()).ToWire();

    private Signature Sign(Agreement terms) => _member.Sign(new AgreementMessage(terms)).Signature;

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
