using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Storage;
using Exchange.Node.Trading;
using Exchange.Node.Wire;
using Exchange.Rules;
using Google.Protobuf;
using Grpc.Core;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Offers;

/// <summary>
/// A node's part in making and ending forwards and options. An offer travels without the signature that the contract
/// wants, so its maker can look at a taker's rating before it is bound. The taker's wallet then records the terms.
/// </summary>
internal sealed class OfferNegotiator(Membership member, NodeStore store, Trader trader)
{
    /// <summary>How old the view of the chain may be for a caller that has not shown who it is.</summary>
    private static readonly TimeSpan s_staleness = TimeSpan.FromSeconds(1);

    private readonly OfferStore _held = new(member, store);

    private MarketView Market => member.Market;

    /// <summary>Carries out a command that the owner has signed.</summary>
    public async Task<V1.DeskReply> CarryOutAsync(V1.DeskCommand command, CancellationToken cancellation)
    {
        await member.Follower.SyncAsync(cancellation);
        switch (command)
        {
            case { Make: { } offer }:
                return new() { Number = await MakeAsync(offer.FromWire().Message, cancellation) };
            case { ActionCase: V1.DeskCommand.ActionOneofCase.ListFrom }:
                return new() { Page = _held.List(command.ListFrom) };
            case { Accept: { } offer }:
                return new() { Signature = (await AcceptAsync(offer.FromWire(), cancellation)).ToWire() };
            case { ActionCase: V1.DeskCommand.ActionOneofCase.Cancel }:
                await CancelAsync(command.Cancel, cancellation);
                return new();
            case { Exercise: { Id: > 0, Slot: >= 0, WattHours: >= 0 } exercise }:
                var energy = Messages.Bounded(exercise.WattHours);
                await trader.ExerciseByHandAsync(exercise.Id, new Slot(exercise.Slot), energy, cancellation);
                return new();
            default:
                throw Messages.Refusal(StatusCode.InvalidArgument, "The node does not know that command.");
        }
    }

    public async Task<V1.DeskPage> BrowseAsync(V1.BrowseRequest request, CancellationToken cancellation)
    {
        if (_held.Browse(request) is { Entries.Count: 0 } nothing)
        {
            return nothing;
        }

        await member.Follower.RefreshAsync(s_staleness, cancellation);
        return _held.Browse(request);
    }

    /// <summary>As the member that an offer names: stores it.</summary>
    public async Task<V1.SubmitOfferReply> TakeAsync(V1.ContractOffer wire, CancellationToken cancellation)
    {
        var signed = wire.FromWire();
        var offer = signed.Message;
        await RequireSignedAsync(signed, offer.Maker, cancellation);
        Require(offer.Counterparty == member.Number, StatusCode.FailedPrecondition, "The offer is not for this node.");
        RequireStanding(offer);

        // Writing it afresh leaves out any unknown fields, which could fill the disk.
        _held.Add(new() { Offer = signed.ToWire() });
        return new();
    }

    /// <summary>As a maker: signs the terms for a taker that may have them.</summary>
    public async Task<V1.AcceptanceReply> GrantAsync(V1.Acceptance wire, CancellationToken cancellation)
    {
        Require(wire is { Taker: >= 0, Terms.Length: Hash.Size }, StatusCode.InvalidArgument, "It names no terms.");
        var asked = new AcceptanceMessage(wire.Taker, new Hash(wire.Terms.Span));
        await RequireSignedAsync<AcceptanceMessage>(new(asked, wire.Signature.ToSignature()), wire.Taker, cancellation);
        var offer = _held.Own(wire.Number);
        Require(wire.Taker != member.Number, StatusCode.FailedPrecondition, "Buyer and seller are the same.");
        Require(
            offer is not null && (offer.IsOpen || offer.Counterparty == wire.Taker),
            StatusCode.NotFound,
            "It has made no such offer to that member.");
        Require(offer.TermsHash() == asked.Terms, StatusCode.FailedPrecondition, "The offer has other terms.");
        RequireStanding(offer);
        if (offer.Demand != default)
        {
            // The first reading of a long history may outlast the call. It goes on, so that the next call is quick.
            await member.Follower.Ratings.ReachAsync(member.Follower.Block, CancellationToken.None);
            var reason = offer.Demand.Unmet(member.Follower.Ratings.Of(wire.Taker));
            Require(reason is null, StatusCode.PermissionDenied, $"{member.NameOf(wire.Taker)} {reason}.");
        }

        return new() { Signature = member.Sign(new AgreementMessage(offer.Terms)).Signature.ToWire() };
    }

    /// <summary>As a party: stores the other's half of a cancellation.</summary>
    public async Task<V1.SubmitOfferReply> TakeAsync(V1.Cancellation wire, CancellationToken cancellation)
    {
        var signed = new Signed<CancelMessage>(new(wire.Id), wire.Signature.ToSignature());
        await RequireSignedAsync(signed, wire.Party, cancellation);
        Require(OtherParty(wire.Id) == wire.Party, StatusCode.PermissionDenied, "Only the other party can ask that.");
        _held.Add(new() { Cancellation = ToWire(signed, wire.Party) });
        return new();
    }

    private static V1.Cancellation ToWire(Signed<CancelMessage> half, int party) =>
        new() { Id = half.Message.Id, Party = party, Signature = half.Signature.ToWire() };

    private async Task<int> MakeAsync(Offer draft, CancellationToken cancellation)
    {
        Require(draft.Maker == member.Number, StatusCode.InvalidArgument, "A node makes only its own offers.");
        RequireStanding(draft);
        var wire = member.Sign(draft with { Number = _held.NextNumber() }).ToWire();
        var entry = new V1.DeskEntry { Offer = wire };
        _held.Add(entry);
        try
        {
            if (!draft.IsOpen)
            {
                await CallAsync(
                    draft.Counterparty, wire, (client, call) => client.SubmitOfferAsync(wire, call), cancellation);
            }

            return wire.Number;
        }
        catch
        {
            // Even if it did arrive, nobody can take an offer that its maker does not hold.
            _held.Remove(entry);
            throw;
        }
    }

    private async Task<Signature> AcceptAsync(Signed<Offer> signed, CancellationToken cancellation)
    {
        var offer = signed.Message;
        await RequireSignedAsync(signed, offer.Maker, cancellation);
        var request = new V1.Acceptance
        {
            Taker = member.Number,
            Number = offer.Number,
            Terms = ByteString.CopyFrom(offer.TermsHash().ToArray()),
            Signature = member.Sign(new AcceptanceMessage(member.Number, offer.TermsHash())).Signature.ToWire(),
        };
        var reply = await CallAsync(
            offer.Maker, request, (client, call) => client.AcceptAsync(request, call), cancellation);
        var granted = new Signed<AgreementMessage>(new(offer.Terms), reply.Signature.ToSignature());
        return member.IsSigned(granted, offer.Maker)
            ? granted.Signature
            : throw new RefusedException(
                $"The node of {member.NameOf(offer.Maker)} did not sign the terms that it offered.");
    }

    private async Task CancelAsync(int id, CancellationToken cancellation)
    {
        var other = OtherParty(id);
        var half = ToWire(member.Sign(new CancelMessage(id)), member.Number);
        await CallAsync(other, half, (client, call) => client.ProposeCancellationAsync(half, call), cancellation);
        _held.Add(new() { Cancellation = half });
    }

    private int OtherParty(int id)
    {
        var terms = Market.Unfinished(id);
        Require(
            terms is not null && (terms.Buyer == member.Number || terms.Seller == member.Number),
            StatusCode.FailedPrecondition,
            "The agreement is over, or this node's member is not a party to it.");
        return terms.Buyer == member.Number ? terms.Seller : terms.Buyer;
    }

    private void RequireStanding(Offer offer)
    {
        Require(!Market.IsUsed(offer.TermsHash()), StatusCode.AlreadyExists, "The offer was taken or withdrawn.");
        Require(Market.OpenSlot <= offer.Terms.Expires, StatusCode.FailedPrecondition, "The offer has expired.");
    }

    /// <summary>Only a member's message makes the node catch up with the chain, and so judge by its present.</summary>
    private async Task RequireSignedAsync<T>(Signed<T> message, int party, CancellationToken cancellation)
        where T : Bindings.IMessage
    {
        if (Market.MemberAt(party) is null)
        {
            await member.Follower.RefreshAsync(s_staleness, cancellation);
        }

        member.RequireSigned(message, party);
        await member.Follower.SyncAsync(cancellation);
    }

    private async Task<TReply> CallAsync<TReply>(
        int to,
        Google.Protobuf.IMessage request,
        Func<V1.Offers.OffersClient, CallOptions, AsyncUnaryCall<TReply>> call,
        CancellationToken cancellation)
        where TReply : Google.Protobuf.IMessage
    {
        var peer = member.PeerAt(to);
        try
        {
            return await member.Peers.CallAsync(
                peer, request, (channel, options) => call(new(channel), options), cancellation);
        }
        catch (RpcException error)
        {
            var isSilent = error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded
                || error.Status.DebugException is not null;
            throw new RefusedException(
                isSilent
                    ? $"The node of {peer.Terms.Name} does not answer. Try again once it runs."
                    : $"The node of {peer.Terms.Name} refused: {error.Status.Detail}",
                error);
        }
    }
}
