using System.Net;
using Exchange.Node.Transport;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>The keys of a node's file that say where it listens, and how its peers reach it.</summary>
internal static class NetworkConfig
{
    private static readonly Key<IPEndPoint> s_listen = Key.Default(
        "listen",
        BasicKind.Parsed("an IP address and a port, such as 127.0.0.1:7400", ParseEndpoint),
        "127.0.0.1:0",
        "The IP address and port to listen on. With port 0 the node takes its last port, or any.");

    private static readonly Key<Uri> s_url = Key.Optional(
        "url", WebAddress("https://home.example:7400"), "The address that peers dial. Default: that of 'listen'.");

    private static readonly Key<bool> s_tls =
        Key.Optional("tls", BasicKind.Flag, "Whether to use TLS. Default: on, except on loopback.");

    public static IReadOnlyList<Key> Keys { get; } = [s_listen, s_url, s_tls];

    public static Kind<Uri> WebAddress(string example) => BasicKind.Parsed(
        $"an address such as {example}",
        text => Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null);

    public static (IPEndPoint Listen, Uri? Url, bool Tls) Read(Settings root)
    {
        var (listen, url) = (root.Get(s_listen), root.Find(s_url));
        var isLocal = IPAddress.IsLoopback(listen.Address) && url is null or { IsLoopback: true };
        var tls = root.Find(s_tls) ?? (!isLocal || (url is not null && Channels.IsTls(url)));
        if (!tls && !isLocal)
        {
            throw root.Error(
                s_tls, "A node that other hosts can reach must use TLS.", "Remove this line; it needs no set-up.");
        }

        if (url is null && (listen.Address.Equals(IPAddress.Any) || listen.Address.Equals(IPAddress.IPv6Any)))
        {
            throw root.Error(s_listen, "Peers cannot dial that address.", "Add 'url' with one that they can.");
        }

        if (url is not null && (Channels.IsTls(url) != tls || listen.Port == 0))
        {
            var remedy = $"Give 'listen' a port, and begin 'url' with {(tls ? "https" : "http")}://.";
            throw root.Error(s_url, "That address would not reach this node.", remedy);
        }

        return (listen, url, tls);
    }

    // The colon is required, since a bare number would parse as an IP address.
    private static IPEndPoint? ParseEndpoint(string text)
    {
        var numeric = text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        return text.Contains(':') && IPEndPoint.TryParse(numeric, out var endpoint) ? endpoint : null;
    }
}
