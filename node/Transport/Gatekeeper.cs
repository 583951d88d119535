using System.Globalization;
using System.Net;
using Exchange.Node.Telemetry;
using Grpc.Core;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;

namespace Exchange.Node.Transport;

/// <summary>Holds every peer of one server to the <see cref="Limits"/> on connections and calls.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Gatekeeper(TimeProvider clock)
{
    private static readonly object s_useful = new();
    private static readonly string s_exhausted =
        ((int)StatusCode.ResourceExhausted).ToString(CultureInfo.InvariantCulture);

    private readonly PeerLimiter _limiter = new(clock);
    private readonly Dictionary<string, int> _connections = [];

    /// <summary>Exempts a call from the limit on rate, once it has proved to be a member's and to bring news.</summary>
    public static void MarkUseful(ServerCallContext call) => call.GetHttpContext().Items[s_useful] = s_useful;

    internal async Task AdmitCallAsync(HttpContext call, RequestDelegate next)
    {
        var peer = PeerLimiter.PeerOf(call.Connection);
        if (!_limiter.Allows(peer))
        {
            NodeTelemetry.Refused("rate");
            call.Response.ContentType = "application/grpc";
            call.Response.Headers["grpc-status"] = s_exhausted;
            call.Response.Headers["grpc-message"] = "Too many calls. Slow down.";
            return;
        }

        try
        {
            await next(call);
        }
        finally
        {
            if (!call.Items.ContainsKey(s_useful))
            {
                _limiter.Charge(peer);
            }
        }
    }

    internal async Task AdmitConnectionAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        if (PeerLimiter.RemoteHost((connection.RemoteEndPoint as IPEndPoint)?.Address) is not { } host)
        {
            await next(connection);
            return;
        }

        try
        {
            if (Count(host, 1) <= Limits.ConnectionsPerPeer)
            {
                await next(connection);
            }
            else
            {
                NodeTelemetry.Refused("connections");
            }
        }
        finally
        {
            Count(host, -1);
        }
    }

    private int Count(string host, int change)
    {
        lock (_connections)
        {
            var count = _connections[host] = _connections.GetValueOrDefault(host) + change;
            if (count == 0)
            {
                _connections.Remove(host);
            }

            return count;
        }
    }
}
