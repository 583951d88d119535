using Exchange.Bindings;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Exchange.Node.Chain;

/// <summary>
/// What every role of one node acts through: its place in the registry, its key, the chain and its peers.
/// </summary>
internal sealed class Membership(int number, NodeOptions options, Follower follower, Peers peers)
{
    private readonly TransactionSender _sender = new(follower.Contracts.Chain, options.Owner, options.Sending);

    public int Number => number;

    public NodeOptions Options => options;

    public ILogger Log => options.Log;

    public Follower Follower => follower;

    public Peers Peers => peers;

    public MarketView Market => follower.Market;

    public MarketContracts Contracts => follower.Contracts;

    public Peer Entry => Market.MemberAt(number)!;

    public (long Transactions, long Gas) Spent => (_sender.Transactions, _sender.GasUsed);

    /// <summary>What charges make a trade worth: by the node's own tariff, or without one as its site says.</summary>
    public PeerTerms PeerTermsIn(Slot slot, PeerTerms ofSite = default) =>
        options.Tariff?.CostsOver(Market.Schedule.Start(slot), Market.Schedule.End(slot)).Peers ?? ofSite;

    public Signed<T> Sign<T>(T message)
        where T : IMessage => options.Owner.Sign(Contracts.Domain, message);

    /// <summary>Whether a participant's owner signed a message.</summary>
    public bool IsSigned<T>(Signed<T> message, int party)
        where T : IMessage => Market.MemberAt(party) is { } signer && message.Signer(Contracts.Domain) == signer.Owner;

    /// <exception cref="RpcException">UNAUTHENTICATED, for the peer that sent it.</exception>
    public void RequireSigned<T>(Signed<T> message, int party)
        where T : IMessage => Checks.Require(
            IsSigned(message, party), StatusCode.Unauthenticated, "It is not signed by that participant's owner.");

    /// <summary>Why a reading is not this member's for a slot, signed by its meter; null if it is.</summary>
    public string? WhyNotOwn(Signed<ReadingMessage> reading, Slot slot)
    {
        var meter = Market.MeterIn(number, slot);
        return (reading.Message.Participant, reading.Message.Slot) == (number, slot)
            && reading.Signer(Contracts.Domain) == meter
                ? null
                : $"The site's reading of slot {slot} is not signed by the meter {meter}.";
    }

    public Peer PeerAt(int participant) =>
        Market.MemberAt(participant) ?? throw new RefusedException($"There is no participant {participant}.");

    public string NameOf(int participant) => Market.MemberAt(participant)?.Terms.Name ?? $"participant {participant}";

    /// <summary>Sends calls in order, and returns once they are mined and <see cref="Market"/> shows them.</summary>
    public async Task SendAsync(IEnumerable<ContractCall> calls, CancellationToken cancellation)
    {
        if (await _sender.SendAllAsync(calls, cancellation) is [.., var last])
        {
            await follower.ReachAsync(last.Block, cancellation);
        }
    }

    /// <summary>Gives a reading to a clearer, for its next batch.</summary>
    /// <exception cref="RpcException">The clearer refused, or could not be reached.</exception>
    public Task SubmitAsync(V1.Reading reading, Peer clearer, CancellationToken cancellation) => peers.CallAsync(
        clearer,
        reading,
        (channel, call) => new V1.Clearer.ClearerClient(channel).SubmitReadingAsync(reading, call),
        cancellation);

    /// <summary>Settles readings slot by slot, the earliest first.</summary>
    public Task SettleAsync(IEnumerable<Signed<ReadingMessage>> readings, CancellationToken cancellation) => SendAsync(
        readings.GroupBy(reading => reading.Message.Slot)
            .OrderBy(slot => slot.Key)
            .SelectMany(slot => Contracts.Exchange.Settle(slot.Key, slot)),
        cancellation);
}
