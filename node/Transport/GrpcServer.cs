using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Exchange.Rules;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Exchange.Node.Transport;

/// <summary>A gRPC service that a server offers.</summary>
public sealed class HostedService
{
    private HostedService(Action<IServiceCollection> register, Action<IEndpointRouteBuilder> map) =>
        (Register, Map) = (register, map);

    internal Action<IServiceCollection> Register { get; }

    internal Action<IEndpointRouteBuilder> Map { get; }

    /// <param name="service">An implementation of a generated base class. The one object answers every call.</param>
    public static HostedService Of<T>(T service)
        where T : class =>
        new(services => services.AddSingleton(service), routes => routes.MapGrpcService<T>());
}

/// <summary>A small Kestrel host with gRPC, reflection and the <see cref="Limits"/>. Thousands fit in a process.</summary>
public sealed class GrpcServer : IAsyncDisposable
{
    private static readonly TimeSpan s_grace = TimeSpan.FromSeconds(2);

    private readonly WebApplication _host;

    private GrpcServer(WebApplication host, Uri url) => (_host, Url) = (host, url);

    /// <summary>Where it listens, with the port that it was given.</summary>
    public Uri Url { get; }

    /// <param name="listen">An address and a port; port 0 takes any free one.</param>
    /// <param name="certificate">The certificate for TLS, or null for plain HTTP/2.</param>
    /// <param name="services">What it offers.</param>
    /// <param name="cancellation">Gives up starting.</param>
    public static async Task<GrpcServer> StartAsync(
        IPEndPoint listen,
        X509Certificate2? certificate,
        IReadOnlyList<HostedService> services,
        CancellationToken cancellation)
    {
        var gatekeeper = new Gatekeeper(TimeProvider.System);
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Configure(kestrel, listen, certificate, gatekeeper));
        builder.Services.AddSingleton<IHostLifetime, OwnedLifetime>();
        builder.Services.AddSingleton<ILoggerFactory>(NullLoggerFactory.Instance);
        builder.Services.AddGrpc(grpc => grpc.MaxReceiveMessageSize = Limits.MessageBytes);
        builder.Services.AddGrpcReflection();
        foreach (var service in services)
        {
            service.Register(builder.Services);
        }

        var host = builder.Build();
        host.Use(gatekeeper.AdmitCallAsync);
        host.MapGrpcReflectionService();
        foreach (var service in services)
        {
            service.Map(host);
        }

        try
        {
            await host.StartAsync(cancellation);
            return new GrpcServer(host, new Uri(host.Urls.First()));
        }
        catch (Exception error)
        {
            await host.DisposeAsync();
            if (error is IOException or SocketException)
            {
                throw new ListenException(listen, error);
            }

            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var grace = new CancellationTokenSource(s_grace);
        await _host.StopAsync(grace.Token);
        await _host.DisposeAsync();
    }

    private static void Configure(
        KestrelServerOptions kestrel, IPEndPoint listen, X509Certificate2? certificate, Gatekeeper gatekeeper)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = Limits.Connections;
        kestrel.Limits.Http2.MaxStreamsPerConnection = Limits.CallsPerConnection;
        kestrel.Listen(listen, endpoint =>
        {
            endpoint.Protocols = HttpProtocols.Http2;
            endpoint.Use(next => connection => gatekeeper.AdmitConnectionAsync(connection, next));
            if (certificate is not null)
            {
                endpoint.UseHttps(certificate);
            }
        });
    }

    /// <summary>Leaves Ctrl+C to the command, which stops its servers in the right order.</summary>
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

/// <summary>The port is taken, or the address is not this machine's.</summary>
public sealed class ListenException(IPEndPoint endpoint, Exception cause) : RefusedException(
    $"Cannot listen on {endpoint}: {cause.GetBaseException().Message}. Choose another address or port.", cause);
