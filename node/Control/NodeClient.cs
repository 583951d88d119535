using System.Security.Cryptography;
using System.Text.Json;
using Exchange.Bindings;
using Exchange.Node.Strategies;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Threading;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;

namespace Exchange.Node.Control;

/// <summary>Commands a node over gRPC with its owner's key. Failures are <see cref="RefusedException"/>s.</summary>
public sealed class NodeClient : INode, IDisposable
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan s_chainPatience = TimeSpan.FromMinutes(10);

    private readonly string _url;
    private readonly Key _owner;
    private readonly GrpcChannel _channel;
    private readonly V1.Owner.OwnerClient _client;
    private readonly AsyncLock _oneAtATime = new();
    private readonly ulong _id = BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong)));
    private ulong _sequence;
    private ByteString? _challenge;

    /// <param name="url">The node's address, as the registry has it.</param>
    /// <param name="owner">Its owner's key.</param>
    public NodeClient(string url, Key owner)
    {
        (_url, _owner) = (url, owner);
        _channel = Channels.OpenNode(url, owner.Address);
        _client = new V1.Owner.OwnerClient(_channel);
    }

    /// <summary>Whether a node answers, follows the chain and can use its database. It needs no key.</summary>
    public static async Task<bool> IsHealthyAsync(string url, Address owner, CancellationToken cancellation)
    {
        try
        {
            using var channel = Channels.OpenNode(url, owner);
            var reply = await new Health.HealthClient(channel).CheckAsync(new(), Within(s_patience, cancellation));
            return reply.Status == HealthCheckResponse.Types.ServingStatus.Serving;
        }
        catch (Exception error) when (error is RpcException or RefusedException)
        {
            cancellation.ThrowIfCancellationRequested();
            return false;
        }
    }

    public async Task<Slot> PlaceOrderAsync(Curve order, CancellationToken cancellation) =>
        new((await ExecuteAsync(new() { PlaceOrder = new() { Steps = { order.ToWire() } } }, cancellation)).Slot);

    public Task SetStrategyAsync(StrategySettings settings, bool afresh, CancellationToken cancellation) =>
        ExecuteAsync(
            new() { SetStrategy = new() { Settings = JsonSerializer.Serialize(settings), Afresh = afresh } },
            cancellation);

    public async Task<Signature> SignTermsAsync(Hash structHash, CancellationToken cancellation)
    {
        var command = new V1.Command { SignTerms = new() { StructHash = ByteString.CopyFrom(structHash.ToArray()) } };
        return (await ExecuteAsync(command, cancellation)).Signature.ToSignature();
    }

    public async Task<TurnReport> DealAsync(Turn turn, long block, CancellationToken cancellation) =>
        (await ExecuteAsync(new() { DealTurn = turn.ToWire(block) }, cancellation)).DealReport.FromWire();

    public async Task<bool> OfferReserveAsync(Slot slot, int buyer, Price price, CancellationToken cancellation)
    {
        var offer = new V1.ReserveOffer { Buyer = buyer, Slot = slot.Number, Price = price.Millionths };
        return (await ExecuteAsync(new() { OfferReserve = offer }, cancellation)).Done;
    }

    public async Task<bool> CallReserveAsync(ReserveCallMessage message, CancellationToken cancellation)
    {
        var (slot, (buyer, provider, energy, price), nonce) = message;
        var call = new V1.ReserveCall
        {
            Offer = new() { Provider = provider, Buyer = buyer, Slot = slot.Number, Price = price.Millionths },
            WattHours = energy.WattHours,
            Nonce = nonce,
        };
        return (await ExecuteAsync(new() { CallReserve = call }, cancellation)).Done;
    }

    public async Task<StepResult> TakeStepAsync(StepRequest request, CancellationToken cancellation)
    {
        var step = new V1.TakeStep
        {
            Kind = (V1.TakeStep.Types.Kind)request.Step,
            Slot = request.Slot.Number,
            Turn = request.Turn,
            Block = request.Block,
        };
        var reply = await ExecuteAsync(new() { TakeStep = step }, cancellation);
        return new StepResult(reply.Done, reply.Transactions, reply.GasUsed);
    }

    /// <summary>Has the node offer, accept, cancel or exercise a forward or an option, or list what it holds.</summary>
    public async Task<V1.DeskReply> AskDeskAsync(V1.DeskCommand command, CancellationToken cancellation) =>
        (await ExecuteAsync(new() { Desk = command }, cancellation)).Desk ?? new();

    public void Dispose() => _channel.Dispose();

    private static CallOptions Within(TimeSpan patience, CancellationToken cancellation) =>
        new(deadline: DateTime.UtcNow + patience, cancellationToken: cancellation);

    private async Task<V1.CommandReply> ExecuteAsync(V1.Command command, CancellationToken cancellation)
    {
        using var holder = await _oneAtATime.EnterAsync(cancellation);
        try
        {
            try
            {
                return await SendAsync(command, cancellation);
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.Aborted)
            {
                // The node has restarted since the last command, and did not carry this one out.
                _challenge = null;
                return await SendAsync(command, cancellation);
            }
        }
        catch (RpcException error)
        {
            cancellation.ThrowIfCancellationRequested();
            var isSilent = error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded;
            throw isSilent || error.Status.DebugException is not null
                ? new SilentNodeException(_url, error)
                : new RefusedException(error.Status.Detail, error);
        }
    }

    private async Task<V1.CommandReply> SendAsync(V1.Command command, CancellationToken cancellation)
    {
        _challenge ??= (await _client.GetStatusAsync(new(), Within(s_patience, cancellation))).Challenge;
        (command.Challenge, command.Client, command.Sequence) = (_challenge, _id, ++_sequence);
        var patience = command is { TakeStep: null, DealTurn: null, PlaceOrder: null, Desk: null }
            ? s_patience
            : s_chainPatience;
        return await _client.ExecuteAsync(CommandGuard.Sign(command, _owner), Within(patience, cancellation));
    }
}

/// <summary>Nothing at a node's address answers as that node.</summary>
public sealed class SilentNodeException(string url, Exception cause)
    : RefusedException($"The node at {url} does not answer. Check that it is running.", cause);
