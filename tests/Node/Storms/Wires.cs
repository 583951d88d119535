using System.Text;
using System.Text.Json.Nodes;
using Exchange.Bindings;
using Exchange.Node.Transport;
using Exchange.Tests.Support;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using IMessage = Google.Protobuf.IMessage;

namespace Exchange.Tests.Node.Storms;

/// <summary>Carries each node's calls to its peers and to the chain, and does to them what the faults say.</summary>
internal sealed class Wires(Storm storm, ChainClient chain) : IAsyncDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly List<(int Tick, Func<Task> Deliver)> _late = [];
    private LoopbackHttp _relay = null!;

    /// <summary>A fault of the test itself, which the relay would otherwise turn into an outage.</summary>
    public Exception? Failure { get; private set; }

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async Task StartAsync() => _relay = await LoopbackHttp.StartAsync(RelayAsync);

    public Uri RpcOf(int node) => new($"{_relay.Url}/{node}");

    public async Task<IMessage> TapAsync(PeerCall call, Func<Task<IMessage>> send)
    {
        var (from, to) = (storm.Nodes[call.From], storm.Nodes[call.To]);
        return await CarryAsync(from, storm.AreApart(call.From, call.To) ? null : Point.Message, DeliverAsync)
            ?? throw new RpcException(new Status(StatusCode.Unavailable, "lost"));

        async Task<IMessage?> DeliverAsync()
        {
            storm.Witness.SawLeave(from, call.Request);
            var reply = to.IsUp ? await send() : null;
            return to.IsUp ? storm.Witness.SawAnswer(call.To, reply) : null;
        }
    }

    public async Task DeliverLateAsync()
    {
        var due = _late.FindAll(call => call.Tick <= storm.Tick);
        _late.RemoveAll(due.Contains);
        foreach (var (_, deliver) in due)
        {
            try
            {
                await deliver();
            }
            catch (Exception error) when (error is RpcException or ObjectDisposedException)
            {
                // It is refused, and nobody waits to hear that.
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _relay.DisposeAsync();
        _http.Dispose();
    }

    /// <param name="from">The caller.</param>
    /// <param name="point">What kind of call it is; null if there is no way through.</param>
    /// <param name="deliver">Makes the call.</param>
    /// <param name="pretend">The answer of a server that forgets it.</param>
    /// <returns>Null if no answer comes.</returns>
    private async Task<T?> CarryAsync<T>(StormNode from, Point? point, Func<Task<T?>> deliver, T? pretend = null)
        where T : class
    {
        if (from.IsDead || point is null)
        {
            return null;
        }

        if (from.Pass(point.Value) is not { } fault || (fault.Kind == FaultKind.Stall && !storm.TryHold(from)))
        {
            return await deliver();
        }

        storm.Strike(fault);
        switch (fault.Kind)
        {
            case FaultKind.Kill:
                from.Kill(fault);
                return null;
            case FaultKind.KillAfter:
                from.Kill(fault);
                await deliver();
                return null;
            case FaultKind.LoseAnswer:
                await deliver();
                return null;
            case FaultKind.Duplicate:
                Later();
                await deliver();
                return await deliver();
            case FaultKind.Delay:
                Later();
                return null;
            case FaultKind.Stall when fault.Ticks % 2 == 0:
                await storm.PassWithoutHeldAsync();
                return from.IsDead ? null : await deliver();
            case FaultKind.Stall:
                return await AnswerLateAsync();
            default:
                return fault.Kind == FaultKind.DropTransaction ? pretend : null;
        }

        void Later()
        {
            lock (_late)
            {
                _late.Add((storm.Tick + fault.Ticks, deliver));
            }
        }

        async Task<T?> AnswerLateAsync()
        {
            try
            {
                return await deliver();
            }
            finally
            {
                await storm.PassWithoutHeldAsync();
            }
        }
    }

    private async Task RelayAsync(HttpContext context)
    {
        try
        {
            var node = storm.Nodes[context.Request.Path.Value![^1] - '0'];
            var request = (await JsonNode.ParseAsync(context.Request.Body))!;

            // How often a receipt is polled depends on the machine, so only calls that do not are counted as points.
            Point? point = (string?)request["method"] switch
            {
                _ when storm.Suffers(node.Number, FaultKind.RpcOutage) => null,
                "eth_sendRawTransaction" => Point.Transaction,
                "eth_getLogs" or "eth_call" or "eth_estimateGas" => Point.ChainRead,
                _ => Point.Rest,
            };
            var answer = await CarryAsync(node, point, () => ForwardAsync(request, point), """{"result": "0x"}""");
            context.Response.StatusCode = answer is null ? StatusCodes.Status503ServiceUnavailable : 200;
            await context.Response.WriteAsync(answer ?? "");
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested)
        {
            Failure ??= error;
            throw;
        }
    }

    private async Task<string?> ForwardAsync(JsonNode request, Point? point)
    {
        using var body = new StringContent(request.ToJsonString(), Encoding.UTF8, "application/json");
        using var response = await _http.PostAsync(chain.Url, body, Cancellation);
        if (point == Point.Transaction)
        {
            // Anvil mines in the background, and what comes next must not depend on how fast.
            await Eventually.HoldsAsync(async () =>
                (await chain.RequestAsync("txpool_status", [], Cancellation))
                    .GetProperty("pending").GetString() == "0x0");
        }

        return await response.Content.ReadAsStringAsync(Cancellation);
    }
}
