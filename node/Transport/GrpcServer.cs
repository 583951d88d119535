using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Exchange.Rules;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;

namespace Exchange.Node.Transport;

/// <summary>A port with gRPC services, reflection and the <see cref="Limits"/>. Thousands fit in a process.</summary>
public sealed class GrpcServer : IAsyncDisposable
{
    private static readonly TimeSpan s_grace = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan s_acceptPause = TimeSpan.FromMilliseconds(100);

    private readonly Socket _listener;
    private readonly IReadOnlyList<HostedService> _services;
    private readonly ConcurrentDictionary<ConnectionContext, Task> _connections = new();
    private readonly Task _accepting;
    private volatile bool _stopping;

    private GrpcServer(
        Socket listener, X509Certificate2? certificate, IReadOnlyList<HostedService> services, SharedKestrel kestrel)
    {
        (_listener, Certificate, _services) = (listener, certificate, services);
        Url = new Uri($"{(certificate is null ? Uri.UriSchemeHttp : Uri.UriSchemeHttps)}://{listener.LocalEndPoint}");
        _accepting = AcceptAsync(kestrel);
    }

    /// <summary>Where it listens, with the port that it was given.</summary>
    public Uri Url { get; }

    internal X509Certificate2? Certificate { get; }

    internal Gatekeeper Gatekeeper { get; } = new(TimeProvider.System);

    /// <param name="listen">An address and a port; port 0 takes any free one.</param>
    /// <param name="certificate">The certificate for TLS, or null for plain HTTP/2.</param>
    /// <param name="services">What it offers.</param>
    /// <param name="cancellation">Gives up starting.</param>
    /// <exception cref="ListenException">It cannot listen there.</exception>
    public static async Task<GrpcServer> StartAsync(
        IPEndPoint listen,
        X509Certificate2? certificate,
        IReadOnlyList<HostedService> services,
        CancellationToken cancellation)
    {
        var kestrel = await SharedKestrel.ForAsync(services, tls: certificate is not null).WaitAsync(cancellation);
        return new GrpcServer(Listen(listen), certificate, services, kestrel);
    }

    /// <summary>Frees the port, and gives the calls in hand a moment to finish.</summary>
    public async ValueTask DisposeAsync()
    {
        _stopping = true;
        _listener.Dispose();
        await _accepting;
        foreach (var connection in _connections.Keys)
        {
            connection.Features.Get<IConnectionLifetimeNotificationFeature>()?.RequestClose();
        }

        var closed = Task.WhenAll(_connections.Values);
        await closed.WaitAsync(s_grace).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var connection in _connections.Keys)
        {
            connection.Abort();
        }

        await closed.WaitAsync(s_grace).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    internal T Service<T>() => (T)_services.First(service => service.Type == typeof(T)).Instance;

    internal async Task ServeAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _connections[connection] = ended.Task;
        try
        {
            if (!_stopping && _connections.Count <= Limits.Connections)
            {
                await Gatekeeper.AdmitConnectionAsync(connection, next);
            }
        }
        finally
        {
            _connections.TryRemove(connection, out _);
            ended.SetResult();
        }
    }

    private static Socket Listen(IPEndPoint endpoint)
    {
        Socket? listener = null;
        try
        {
            listener = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (endpoint.Address.Equals(IPAddress.IPv6Any))
            {
                listener.DualMode = true;
            }

            listener.Bind(endpoint);
            listener.Listen();
            return listener;
        }
        catch (SocketException error)
        {
            listener?.Dispose();
            throw new ListenException(endpoint, error);
        }
    }

    private async Task AcceptAsync(SharedKestrel kestrel)
    {
        while (!_stopping)
        {
            try
            {
                var socket = await _listener.AcceptAsync();
                socket.NoDelay = true;
                kestrel.Connect(socket, this);
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                // The server is stopping, the peer hung up at once, or the process is out of open files for now.
                await Task.Delay(_stopping ? TimeSpan.Zero : s_acceptPause);
            }
        }
    }
}

/// <summary>The port is taken, or the address is not this machine's.</summary>
public sealed class ListenException(IPEndPoint endpoint, Exception cause)
    : RefusedException($"Cannot listen on {endpoint}: {cause.Message}. Choose another address or port.", cause);
