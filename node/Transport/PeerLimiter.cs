using System.Net;
using Microsoft.AspNetCore.Http;

namespace Exchange.Node.Transport;

/// <summary>
/// A token bucket for each peer. Only calls that bring nothing new from a member are charged, so that thousands of
/// honest nodes can share an address, while a flood is turned away before its signatures are checked.
/// </summary>
internal sealed class PeerLimiter(TimeProvider clock)
{
    private const int MaxPeers = 8192;

    private static readonly TimeSpan s_cost = TimeSpan.FromSeconds(1.0 / Limits.IdleCallsPerSecond);

    private readonly Lock _lock = new();
    private readonly long _start = clock.GetTimestamp();

    // A bucket is kept as the time at which it will be full again.
    private readonly Dictionary<string, TimeSpan> _fullAt = [];

    private TimeSpan Now => clock.GetElapsedTime(_start);

    /// <summary>On loopback all peers share an address, so there each connection counts as one.</summary>
    public static string PeerOf(ConnectionInfo connection) => RemoteHost(connection.RemoteIpAddress) ?? connection.Id;

    /// <summary>
    /// A host's IPv4 address or IPv6 network, since it can pick any address in that; null on loopback.
    /// </summary>
    public static string? RemoteHost(IPAddress? address)
    {
        address = address is { IsIPv4MappedToIPv6: true } ? address.MapToIPv4() : address;
        if (address is null || IPAddress.IsLoopback(address))
        {
            return null;
        }

        var bytes = address.GetAddressBytes();
        return Convert.ToHexString(bytes, 0, Math.Min(bytes.Length, 8));
    }

    public bool Allows(string peer)
    {
        lock (_lock)
        {
            return !_fullAt.TryGetValue(peer, out var fullAt) || fullAt - Now < s_cost * Limits.IdleCallBurst;
        }
    }

    public void Charge(string peer)
    {
        lock (_lock)
        {
            var now = Now;
            if (_fullAt.Count >= MaxPeers && !_fullAt.ContainsKey(peer))
            {
                foreach (var (fullest, _) in _fullAt.OrderBy(entry => entry.Value).Take(MaxPeers / 2).ToList())
                {
                    _fullAt.Remove(fullest);
                }
            }

            var fullAt = _fullAt.GetValueOrDefault(peer);
            _fullAt[peer] = (fullAt > now ? fullAt : now) + s_cost;
        }
    }
}
