using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Telemetry;
using Exchange.Node.Trading;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;
using Grpc.Net.Client;
using static Exchange.Node.Wire.Checks;

namespace Exchange.Node.Reserves;

/// <summary>
/// Both sides of reserve. A provider offers a price, the buyer calls on that offer, and the provider keeps the call
/// for its <see cref="CallCollector"/>.
/// </summary>
internal sealed class ReserveTrader(Membership member, Journal journal)
{
    private readonly Dictionary<(Slot Slot, int Provider), Dictionary<Price, V1.ReserveOffer>> _offers = [];

    private MarketView Market => member.Market;

    /// <summary>As a provider: signs an offer and gives it to the buyer's node.</summary>
    public Task<bool> OfferAsync(Slot slot, int buyer, Price price, CancellationToken cancellation)
    {
        var offer = new V1.ReserveOffer
        {
            Provider = member.Number,
            Buyer = buyer,
            Slot = slot.Number,
            Price = price.Millionths,
        };
        offer.Signature = member.Sign(Read(offer).Message).Signature.ToWire();
        return SendAsync(buyer, offer, (channel, call) => Client(channel).SubmitOfferAsync(offer, call), cancellation);
    }

    /// <summary>As a buyer: holds an offer. Says whether it was new.</summary>
    public bool Take(V1.ReserveOffer wire)
    {
        var offer = Read(wire);
        var (provider, buyer, slot, price) = offer.Message;
        member.RequireSigned(offer, provider);
        Require(buyer == member.Number, StatusCode.FailedPrecondition, "The offer is for another buyer.");
        RequireCurrent(slot);
        lock (_offers)
        {
            if (!_offers.TryGetValue((slot, provider), out var held))
            {
                foreach (var old in _offers.Keys.Where(key => Market.Schedule.End(key.Slot) <= Market.Now))
                {
                    _offers.Remove(old);
                }

                held = _offers[(slot, provider)] = [];
            }

            Require(held.Count < Limits.ReservesPerSlot, StatusCode.ResourceExhausted, "Too many offers are held.");
            return held.TryAdd(price, wire);
        }
    }

    /// <summary>As a buyer: signs a call on an offer that it holds, and sends it to the provider's node.</summary>
    public Task<bool> CallAsync(ReserveCallMessage message, CancellationToken cancellation)
    {
        var (slot, terms, nonce) = message;
        V1.ReserveOffer? offer;
        lock (_offers)
        {
            offer = _offers.GetValueOrDefault((slot, terms.Provider))?.GetValueOrDefault(terms.Price);
        }

        if (offer is null || terms.Buyer != member.Number)
        {
            return Task.FromResult(false);
        }

        var wire = new V1.ReserveCall { Offer = offer, WattHours = terms.Energy.WattHours, Nonce = nonce };
        wire.Signature = member.Sign(message).Signature.ToWire();
        return SendAsync(
            terms.Provider, wire, (channel, call) => Client(channel).ActivateAsync(wire, call), cancellation);
    }

    /// <summary>As a provider: stores a call on one of its own offers. Says whether it was new.</summary>
    public bool Take(V1.ReserveCall wire)
    {
        var (call, offer) = Read(wire);
        var (slot, terms, _) = call.Message;
        Require(terms.Provider == member.Number, StatusCode.FailedPrecondition, "The call is for another provider.");
        member.RequireSigned(new Signed<ReserveOfferMessage>(call.Message.Offer, offer), terms.Provider);
        member.RequireSigned(call, terms.Buyer);
        RequireCurrent(slot);
        var held = journal[slot].Calls.Count(earlier => earlier.Offer.Buyer == terms.Buyer);
        Require(held < Limits.ReservesPerSlot, StatusCode.ResourceExhausted, "Too many calls are held.");
        return journal.AddCall(wire);
    }

    public static (Signed<ReserveCallMessage> Call, Signature Offer) Read(V1.ReserveCall call)
    {
        var ((provider, buyer, slot, price), offer) = Read(call.Offer);
        Require(call.Nonce >= 0, StatusCode.InvalidArgument, "A nonce cannot be negative.");
        var terms = new ReserveCall(buyer, provider, Messages.Bounded(call.WattHours), price);
        return (new(new ReserveCallMessage(slot, terms, call.Nonce), call.Signature.ToSignature()), offer);
    }

    private static V1.Reserves.ReservesClient Client(GrpcChannel channel) => new(channel);

    private static Signed<ReserveOfferMessage> Read(V1.ReserveOffer? offer)
    {
        Require(
            offer is { Provider: >= 0, Buyer: >= 0, Slot: >= 0, Price: >= 0 }
                && offer.Provider != offer.Buyer
                && offer.Price <= Price.Limit.Millionths,
            StatusCode.InvalidArgument,
            "An offer needs two members, a slot, and a price that is not negative.");
        var message = new ReserveOfferMessage(offer.Provider, offer.Buyer, new(offer.Slot), new(offer.Price));
        return new(message, offer.Signature.IsEmpty ? default : offer.Signature.ToSignature());
    }

    private void RequireCurrent(Slot slot) => Require(
        slot <= Market.OpenSlot + Limits.SlotsAhead && Market.Now < Market.Schedule.End(slot),
        StatusCode.FailedPrecondition,
        "That slot is over, or not open yet.");

    private async Task<bool> SendAsync(
        int to,
        Google.Protobuf.IMessage request,
        Func<GrpcChannel, CallOptions, AsyncUnaryCall<V1.ReserveReply>> call,
        CancellationToken cancellation)
    {
        var peer = member.PeerAt(to);
        try
        {
            await member.Peers.CallAsync(peer, request, call, cancellation);
            return true;
        }
        catch (RpcException error)
        {
            member.Log.ReserveNotTaken(to, error.Status.Detail);
            return false;
        }
    }
}
