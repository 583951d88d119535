using System.Net;
using System.Security.Cryptography.X509Certificates;
using Exchange.Bindings;
using Exchange.Rules;
using Grpc.Net.Client;

namespace Exchange.Node.Transport;

/// <summary>
/// Connections to other nodes. The nodes of one process share them, which saves a socket for each pair.
/// </summary>
public sealed class Channels : IDisposable
{
    private readonly Dictionary<Address, (string Url, GrpcChannel Channel)> _open = [];

    /// <summary>
    /// Opens a channel to a server that is not a node, or that is checked by the system's certificates.
    /// </summary>
    public static GrpcChannel Open(Uri url) => Open(url, NewHandler());

    /// <summary>
    /// Opens a channel to a node. Over TLS, it connects only if <paramref name="owner"/> runs that node.
    /// </summary>
    /// <exception cref="RefusedException">The address is not one that a node may have.</exception>
    public static GrpcChannel OpenNode(string url, Address owner)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || !(IsTls(uri) || IsLocal(uri)))
        {
            throw new RefusedException(
                url.Length == 0
                    ? $"The node of {owner} has published no address."
                    : $"'{url}' is not a node's address: it must be https, or http on loopback.");
        }

        var handler = NewHandler();
        handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
        {
            // Building a chain must not fetch whatever a stranger's certificate points to.
            DisableCertificateDownloads = true,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, _) =>
            certificate is X509Certificate2 offered && NodeCertificate.OwnerOf(offered) == owner;
        return Open(uri, handler);
    }

    public static bool IsTls(Uri url) => url.Scheme == Uri.UriSchemeHttps;

    /// <summary>The shared channel to an owner's node, replaced if the node has moved.</summary>
    public GrpcChannel To(string url, Address owner)
    {
        lock (_open)
        {
            if (_open.TryGetValue(owner, out var known) && known.Url == url)
            {
                return known.Channel;
            }

            var channel = OpenNode(url, owner);
            _open[owner] = (url, channel);
            known.Channel?.Dispose();
            return channel;
        }
    }

    public void Dispose()
    {
        lock (_open)
        {
            foreach (var (_, channel) in _open.Values)
            {
                channel.Dispose();
            }

            _open.Clear();
        }
    }

    private static bool IsLocal(Uri url) => url.Scheme == Uri.UriSchemeHttp && url.IsLoopback;

    private static SocketsHttpHandler NewHandler() => new()
    {
        UseProxy = false,
        UseCookies = false,
        AllowAutoRedirect = false,
        AutomaticDecompression = DecompressionMethods.None,
        ConnectTimeout = TimeSpan.FromSeconds(10),

        // A connection that a partition has silently cut is found and replaced.
        KeepAlivePingDelay = TimeSpan.FromSeconds(15),
        KeepAlivePingTimeout = TimeSpan.FromSeconds(15),
    };

    // Wrapping the handler turns off gRPC's own tracking of connections, whose back-off would keep failing calls to
    // a peer that has just come back.
    private static GrpcChannel Open(Uri url, SocketsHttpHandler handler) => GrpcChannel.ForAddress(url, new()
    {
        HttpClient = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan },
        DisposeHttpClient = true,
        MaxReceiveMessageSize = Limits.MessageBytes,
    });
}
