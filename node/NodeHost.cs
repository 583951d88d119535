using System.Net;
using System.Security.Cryptography.X509Certificates;
using Exchange.Node.Chain;
using Exchange.Node.Clearers;
using Exchange.Node.Control;
using Exchange.Node.Offers;
using Exchange.Node.Reserves;
using Exchange.Node.Storage;
using Exchange.Node.Telemetry;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node;

/// <summary>
/// A running node: its database, its port, and once it has joined, its <see cref="Prosumer"/>. It starts in two steps,
/// so that a devnet can register the ports of thousands of nodes in a few transactions between them.
/// </summary>
public sealed class NodeHost : IAsyncDisposable
{
    private readonly NodeStore _store;
    private readonly X509Certificate2? _certificate;
    private GrpcServer? _server;
    private Prosumer? _prosumer;

    private NodeHost(NodeOptions options)
    {
        Options = options;
        _store = new NodeStore(
            options.Database,
            options.OpenFile ?? (path => new StoreFile(path, options.Durable)),
            options.Log.DatabaseDamaged);
        _certificate = options.Tls ? NodeCertificate.Create(options.Owner) : null;
    }

    public NodeOptions Options { get; }

    /// <summary>The address at which its peers reach it.</summary>
    public string Url => (Options.Url ?? _server!.Url).GetLeftPart(UriPartial.Authority);

    /// <summary>Whether it has joined, can use its database and heard from the chain when it last asked.</summary>
    public bool IsHealthy => _prosumer is { Follower.Healthy: true } && _store.Healthy;

    /// <summary>What it does in the market, once it has joined.</summary>
    public Prosumer Prosumer => _prosumer ?? throw new InvalidOperationException("The node has not joined yet.");

    internal Prosumer Serving => _prosumer ?? throw Messages.Refusal(StatusCode.Unavailable, "The node is starting.");

    /// <summary>Opens the database and the port.</summary>
    /// <param name="options">How to run it.</param>
    /// <param name="published">The address that the registry has for it, whose port it prefers to any other.</param>
    /// <param name="cancellation">Gives up starting.</param>
    public static async Task<NodeHost> StartAsync(
        NodeOptions options, string? published, CancellationToken cancellation)
    {
        var host = new NodeHost(options);
        try
        {
            await host.ListenAsync(published, cancellation);
            return host;
        }
        catch
        {
            await host.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// Finds itself in the registry, takes up its stored state, and publishes its address if that is new.
    /// </summary>
    /// <param name="follower">The view of the chain, which the nodes of a process share.</param>
    /// <param name="channels">The connections to peers, which they share too.</param>
    /// <param name="cancellation">Gives up joining.</param>
    /// <exception cref="RefusedException">Its owner is not a member.</exception>
    public async Task JoinAsync(Follower follower, Channels channels, CancellationToken cancellation)
    {
        var member = follower.Market.Find(Options.Owner.Address) ?? throw new RefusedException(
            $"{Options.Owner.Address} is not a member of this exchange. Ask its operator to admit that address.");
        _prosumer = new Prosumer(member.Number, Options, follower, channels, _store);
        await _prosumer.PublishAsync(Url, cancellation);
        Options.Log.Joined(member.Terms.Name, member.Number, Url);
    }

    /// <summary>Finishes the calls in hand, stores what is unsaved, and frees the port and the database.</summary>
    public async ValueTask DisposeAsync()
    {
        _prosumer?.Trader.Feed.Close();
        await (_server?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (_prosumer?.DisposeAsync() ?? ValueTask.CompletedTask);
        (_server, _prosumer) = (null, null);
        _store.Dispose();
        _certificate?.Dispose();
    }

    private async Task ListenAsync(string? published, CancellationToken cancellation)
    {
        HostedService[] services =
        [
            HostedService.Of(new ClearerService(this)),
            HostedService.Of(new TendersService(this)),
            HostedService.Of(new ReservesService(this)),
            HostedService.Of(new OffersService(this)),
            HostedService.Of(new OwnerService(this)),
            HostedService.Of(new HealthService(this)),
            .. Options.Services,
        ];
        if (Options.Listen.Port == 0 && Uri.TryCreate(published, UriKind.Absolute, out var last) && last.Port > 0)
        {
            try
            {
                // Coming back on the same port saves a transaction.
                var again = new IPEndPoint(Options.Listen.Address, last.Port);
                _server = await GrpcServer.StartAsync(again, _certificate, services, cancellation);
                return;
            }
            catch (ListenException)
            {
                // Something else has taken it meanwhile.
            }
        }

        _server = await GrpcServer.StartAsync(Options.Listen, _certificate, services, cancellation);
    }
}
