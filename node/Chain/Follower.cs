using System.Diagnostics;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node.Telemetry;
using Exchange.Rules;
using Exchange.Wallet.Threading;

namespace Exchange.Node.Chain;

/// <summary>
/// Keeps a <see cref="MarketView"/> up with the chain's logs, through reorganisations. The nodes of a process share
/// one, so that calls to the chain do not grow with their number.
/// </summary>
public sealed class Follower
{
    /// <summary>
    /// A reorganisation of up to this many blocks is undone in place. A deeper one reads everything again.
    /// </summary>
    private const int UndoDepth = 128;
    private const int EventsPerBatch = 256;

    private static readonly TimeSpan s_lagPoll = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan s_lagLimit = TimeSpan.FromSeconds(30);

    private readonly AsyncLock _oneAtATime = new();
    private readonly List<Block> _heads = [];
    private long _block = -1;
    private long _askedAt;

    private Follower(MarketContracts contracts) =>
        (Contracts, Market, Ratings) = (contracts, new(contracts.Schedule, contracts.Rules), new(contracts));

    /// <summary>Raised for each new event, in order, once <see cref="Market"/> shows it. It must not wait.</summary>
    public event Action<MarketEvent>? Seen;

    public MarketContracts Contracts { get; }

    public MarketView Market { get; private set; }

    /// <summary>The last block that <see cref="Market"/> shows.</summary>
    public long Block => Volatile.Read(ref _block);

    /// <summary>Whether the chain answered when it was last asked.</summary>
    public bool Healthy { get; private set; }

    internal RatingWatch Ratings { get; }

    /// <summary>Reads the market's history.</summary>
    public static async Task<Follower> StartAsync(MarketContracts contracts, CancellationToken cancellation)
    {
        var follower = new Follower(contracts);
        await follower.SyncAsync(cancellation);
        return follower;
    }

    /// <summary>Catches up with the chain as it is now.</summary>
    public Task SyncAsync(CancellationToken cancellation) => RefreshAsync(TimeSpan.Zero, cancellation);

    /// <summary>Catches up, unless somebody asked the chain less than <paramref name="maxAge"/> ago.</summary>
    public Task RefreshAsync(TimeSpan maxAge, CancellationToken cancellation)
    {
        var now = Stopwatch.GetTimestamp();
        return CatchUpAsync(() => Healthy && Stopwatch.GetElapsedTime(_askedAt, now) < maxAge, cancellation);
    }

    /// <summary>Catches up until it has seen a block. That costs nothing if it already has.</summary>
    public async Task ReachAsync(long block, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        while (Block < block)
        {
            await CatchUpAsync(() => Block >= block, cancellation);
            if (Block < block)
            {
                // The servers behind one address may lag each other.
                await (Stopwatch.GetElapsedTime(started) < s_lagLimit
                    ? Task.Delay(s_lagPoll, cancellation)
                    : throw new RefusedException($"The chain no longer has block {block}."));
            }
        }
    }

    private async Task CatchUpAsync(Func<bool> isRecent, CancellationToken cancellation)
    {
        using var holder = await _oneAtATime.EnterAsync(cancellation);
        try
        {
            if (!isRecent())
            {
                _askedAt = Stopwatch.GetTimestamp();
                await FollowAsync(await Contracts.Chain.LatestBlockAsync(cancellation), cancellation);
                Healthy = true;
            }
        }
        catch (RefusedException)
        {
            Healthy = false;
            throw;
        }
    }

    private async Task FollowAsync(Block head, CancellationToken cancellation)
    {
        if (_heads is [.., var last] && last.Hash == head.Hash)
        {
            return;
        }

        var fork = await LastCommonAsync(head, cancellation);
        if (_heads.Count > 0 && fork != Block)
        {
            NodeTelemetry.Reorganisations.Add(1);
        }

        var events = fork is null
            ? []
            : await Contracts.EventsAsync(fork.Value + 1, head.Number, cancellation).ToListAsync(cancellation);
        if (fork is null || !Market.TryReplaceAfter(fork.Value, events, head.Time, head.Number - UndoDepth))
        {
            Market = await ReadAllAsync(head, cancellation);
        }

        _heads.RemoveAll(seen => !(seen.Number <= fork) || seen.Number < head.Number - UndoDepth);
        _heads.Add(head);
        events.ForEach(happened => Seen?.Invoke(happened));
        Volatile.Write(ref _block, head.Number);
    }

    /// <summary>The last of the heads seen so far that the chain still has.</summary>
    private async Task<long?> LastCommonAsync(Block head, CancellationToken cancellation)
    {
        foreach (var seen in Enumerable.Reverse(_heads).Where(seen => seen.Number <= head.Number))
        {
            if ((await Contracts.Chain.BlockAsync(seen.Number, cancellation)).Hash == seen.Hash)
            {
                return seen.Number;
            }
        }

        return null;
    }

    private async Task<MarketView> ReadAllAsync(Block head, CancellationToken cancellation)
    {
        var market = new MarketView(Contracts.Schedule, Contracts.Rules);
        await foreach (var batch in Contracts.EventsAsync(0, head.Number, cancellation).Chunk(EventsPerBatch))
        {
            market.Advance(batch, head.Time, head.Number - UndoDepth);
        }

        market.Advance([], head.Time, head.Number - UndoDepth);
        return market;
    }
}
