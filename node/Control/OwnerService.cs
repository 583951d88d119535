using System.Text.Json;
using Exchange.Bindings;
using Exchange.Node.Strategies;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Control;

/// <summary>Serves a node's status and trades to anyone, and takes commands from its owner.</summary>
internal sealed class OwnerService(NodeHost host) : V1.Owner.OwnerBase
{
    private static readonly string s_version = typeof(OwnerService).Assembly.GetName().Version!.ToString(3);

    private readonly CommandGuard _guard = new(host.Options.Owner.Address);

    public override Task<V1.NodeStatus> GetStatus(V1.StatusRequest request, ServerCallContext context)
    {
        var (participant, market) = (host.Serving.Participant, host.Serving.Follower.Market);
        return Task.FromResult(new V1.NodeStatus
        {
            Address = host.Options.Owner.Address.ToString(),
            Participant = participant,
            Name = market.MemberAt(participant)?.Terms.Name ?? "",
            OpenSlot = market.OpenSlot.Number,
            Clearer = market.TurnOf(participant, market.OpenSlot) is not null,
            Challenge = _guard.Challenge,
            Version = s_version,
        });
    }

    public override async Task StreamTrades(
        V1.TradesRequest request, IServerStreamWriter<V1.Trade> responseStream, ServerCallContext context)
    {
        var trader = host.Serving.Trader;
        var live = trader.Feed.Subscribe();
        try
        {
            // Subscribing first leaves no gap, but a trade may then arrive both ways.
            var stored = trader.TradesFrom(new Slot(request.FromSlot));
            foreach (var trade in stored)
            {
                await responseStream.WriteAsync(trade, context.CancellationToken);
            }

            await foreach (var trade in live.Reader.ReadAllAsync(context.CancellationToken))
            {
                if (trade.Slot >= request.FromSlot && !stored.Remove(trade))
                {
                    await responseStream.WriteAsync(trade, context.CancellationToken);
                }
            }
        }
        finally
        {
            trader.Feed.Unsubscribe(live);
        }
    }

    public override async Task<V1.CommandReply> Execute(V1.SignedCommand request, ServerCallContext context)
    {
        var command = _guard.Admit(request);
        Gatekeeper.MarkUseful(context);
        try
        {
            return await CarryOutAsync(host.Serving, command, context.CancellationToken);
        }
        catch (Exception error) when (error is BadInputException or JsonException)
        {
            throw Messages.Refusal(StatusCode.InvalidArgument, error.Message);
        }
        catch (RefusedException error)
        {
            throw Messages.Refusal(StatusCode.FailedPrecondition, error.Message);
        }
    }

    private static async Task<V1.CommandReply> CarryOutAsync(
        Prosumer node, V1.Command command, CancellationToken cancellation)
    {
        switch (command)
        {
            case { PlaceOrder: { } order }:
                return new() { Slot = (await node.PlaceOrderAsync(order.Steps.FromWire(), cancellation)).Number };

            case { SetStrategy: { } strategy }
                when JsonSerializer.Deserialize<StrategySettings>(strategy.Settings) is { } settings:
                await node.SetStrategyAsync(settings, strategy.Afresh, cancellation);
                return new();

            case { SignTerms.StructHash: { Length: Hash.Size } hash }:
                return new() { Signature = (await node.SignTermsAsync(new Hash(hash.Span), cancellation)).ToWire() };

            case { DealTurn: { } deal }:
                var report = await node.DealAsync(deal.FromWire(), deal.Block, cancellation);
                return new() { DealReport = report.ToWire() };

            case { OfferReserve: { } offer }:
                var (slot, price) = (new Slot(offer.Slot), new Price(offer.Price));
                return new() { Done = await node.OfferReserveAsync(slot, offer.Buyer, price, cancellation) };

            case { CallReserve: { Offer: { } held } call }:
                var energy = Messages.Bounded(call.WattHours);
                var terms = new ReserveCall(held.Buyer, held.Provider, energy, new Price(held.Price));
                var message = new ReserveCallMessage(new Slot(held.Slot), terms, call.Nonce);
                return new() { Done = await node.CallReserveAsync(message, cancellation) };

            case { Desk: { } desk }:
                return new() { Desk = await node.Offers.CarryOutAsync(desk, cancellation) };

            case { TakeStep: { Slot: >= 0, Turn: >= 0 } step } when Enum.IsDefined(step.Kind):
                var request = new StepRequest((SlotStep)step.Kind, new Slot(step.Slot), step.Turn, step.Block);
                var (done, transactions, gas) = await node.TakeStepAsync(request, cancellation);
                return new() { Done = done, Transactions = transactions, GasUsed = gas };

            default:
                throw Messages.Refusal(StatusCode.InvalidArgument, "The node does not know that command.");
        }
    }
}
