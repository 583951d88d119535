using System.Net;
using Exchange.Node.Chain;
using Exchange.Node.Configuration;
using Exchange.Node.Sites;
using Exchange.Node.Storage;
using Exchange.Node.Strategies;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Exchange.Node;

/// <summary>What moves a node from one step of a slot to the next.</summary>
public enum NodeClock
{
    /// <summary>The node follows the chain's time by itself.</summary>
    Own,

    /// <summary>Its owner asks for each step, as a devnet does, so that nothing waits on the wall clock.</summary>
    Driven,
}

/// <summary>How to run one node.</summary>
/// <param name="Owner">The key that the registry names. It signs orders, receipts and transactions.</param>
/// <param name="Database">The path of its LiteDB file, which is made if it is absent.</param>
public sealed record NodeOptions(Key Owner, string Database)
{
    /// <summary>A month of quarter-hours.</summary>
    public const int DefaultKeepSlots = 3000;

    /// <summary>Where it listens. Port 0 takes any free one.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 0);

    /// <summary>The address that it publishes for its peers, if that is not where it listens.</summary>
    public Uri? Url { get; init; }

    public bool Tls { get; init; }

    /// <summary>
    /// Whether each commit is synced to the disk, so that it outlives a power cut as well as a crash.
    /// </summary>
    public bool Durable { get; init; } = true;

    public NodeClock Clock { get; init; }

    public SenderOptions Sending { get; init; } = new();

    /// <summary>
    /// Gives its site, once it knows its participant number. With none, it only places its owner's orders.
    /// </summary>
    public Func<int, ISite>? Site { get; init; }

    /// <summary>How it bids; null keeps what the database has.</summary>
    public StrategySettings? Strategy { get; init; }

    /// <summary>Gives the parts that it plays in tenders, lots and hedges on its own clock. They need a site.</summary>
    public Func<MarketView, DealerSettings>? Dealing { get; init; }

    /// <summary>How many past slots the database keeps.</summary>
    public int KeepSlots { get; init; } = DefaultKeepSlots;

    /// <summary>Sees every call that it makes to a peer.</summary>
    public MessageTap? Tap { get; init; }

    /// <summary>More gRPC services to offer on its port.</summary>
    public IReadOnlyList<HostedService> Services { get; init; } = [];

    public ILogger Log { get; init; } = NullLogger.Instance;

    /// <summary>The charges that it bids on, over Unix seconds; null leaves them to its site.</summary>
    internal ChargeSchedule? Tariff { get; init; }

    /// <summary>Stands in for <see cref="StoreFile"/>, to inject faults of the disk.</summary>
    internal Func<string, Stream>? OpenFile { get; init; }
}
