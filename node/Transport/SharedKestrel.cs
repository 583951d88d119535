using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Exchange.Node.Transport;

/// <summary>
/// One Kestrel behind all the <see cref="GrpcServer"/>s of a process that offer the same kinds of service. Each Kestrel
/// keeps a thread and its own routes, which thousands of nodes cannot afford. This one opens no port: the servers
/// hand it their connections, and it finds each call's service objects from the connection.
/// </summary>
internal sealed class SharedKestrel : IConnectionListenerFactory, IConnectionListener
{
    private static readonly ConcurrentDictionary<string, Lazy<Task<SharedKestrel>>> s_running = new();
    private static readonly AsyncLocal<GrpcServer> s_called = new();
    private static readonly SocketConnectionContextFactory s_sockets = new(new(), NullLogger.Instance);

    private readonly Channel<ConnectionContext> _arrivals = Channel.CreateUnbounded<ConnectionContext>();

    EndPoint IConnectionListener.EndPoint { get; } = new IPEndPoint(IPAddress.Loopback, 0);

    /// <summary>
    /// The one for these kinds of service. It starts on first use and lasts as long as the process.
    /// </summary>
    public static Task<SharedKestrel> ForAsync(IReadOnlyList<HostedService> services, bool tls)
    {
        var kind = string.Join('|', [tls, .. services.Select(service => service.Type.FullName)]);
        return s_running.GetOrAdd(kind, _ => new(() => StartAsync(services, tls))).Value;
    }

    /// <summary>Takes over a socket that a server has accepted.</summary>
    public void Connect(Socket socket, GrpcServer server)
    {
        var connection = s_sockets.Create(socket);
        connection.Features.Set(server);
        _arrivals.Writer.TryWrite(connection);
    }

    ValueTask<IConnectionListener> IConnectionListenerFactory.BindAsync(
        EndPoint endpoint, CancellationToken cancellationToken) =>
        new(this);

    async ValueTask<ConnectionContext?> IConnectionListener.AcceptAsync(CancellationToken cancellationToken) =>
        await _arrivals.Reader.ReadAsync(cancellationToken);

    ValueTask IConnectionListener.UnbindAsync(CancellationToken cancellationToken) => ValueTask.CompletedTask;

    ValueTask IAsyncDisposable.DisposeAsync() => ValueTask.CompletedTask;

    private static async Task<SharedKestrel> StartAsync(IReadOnlyList<HostedService> services, bool tls)
    {
        var kestrel = new SharedKestrel();
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, tls));
        builder.Services.RemoveAll<IConnectionListenerFactory>().AddSingleton<IConnectionListenerFactory>(kestrel);
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.Services.AddSingleton<ILoggerFactory>(NullLoggerFactory.Instance);
        builder.Services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = Limits.MessageBytes);
        builder.Services.AddGrpcReflection();
        foreach (var type in services.Select(service => service.Type))
        {
            builder.Services.AddSingleton(
                typeof(IGrpcServiceActivator<>).MakeGenericType(type), typeof(Activator<>).MakeGenericType(type));
        }

        var host = builder.Build();
        host.Use(AnswerAsync);
        host.MapGrpcReflectionService();
        foreach (var service in services)
        {
            service.Map(host);
        }

        await host.StartAsync();
        return kestrel;
    }

    private static void Configure(KestrelServerOptions kestrel, bool tls)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.Http2.MaxStreamsPerConnection = Limits.CallsPerConnection;
        kestrel.Listen(IPAddress.Loopback, 0, endpoint =>
        {
            endpoint.Protocols = HttpProtocols.Http2;
            endpoint.Use(next => connection => ServerOf(connection.Features).ServeAsync(connection, next));
            if (tls)
            {
                endpoint.UseHttps(new HttpsConnectionAdapterOptions
                {
                    ServerCertificateSelector = (connection, _) => ServerOf(connection!.Features).Certificate,
                });
            }
        });
    }

    private static async Task AnswerAsync(HttpContext call, RequestDelegate next)
    {
        var server = s_called.Value = ServerOf(call.Features);
        await server.Gatekeeper.AdmitCallAsync(call, next);
    }

    private static GrpcServer ServerOf(IFeatureCollection features) => features.GetRequiredFeature<GrpcServer>();

    private sealed class Activator<T> : IGrpcServiceActivator<T>
        where T : class
    {
        public GrpcActivatorHandle<T> Create(IServiceProvider serviceProvider) =>
            new(s_called.Value!.Service<T>(), created: false, state: null);

        public ValueTask ReleaseAsync(GrpcActivatorHandle<T> service) => ValueTask.CompletedTask;
    }

    /// <summary>Leaves Ctrl+C to the command, which stops its servers in the right order.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
