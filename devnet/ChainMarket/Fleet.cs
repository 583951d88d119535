using System.Net;
using System.Security.Cryptography;
using Exchange.Devnet.Chains;
using Exchange.Node;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Node.Sites;
using Exchange.Node.Strategies;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Wallet.Files;

namespace Exchange.Devnet.ChainMarket;

/// <summary>Every participant's node: starts, stops and restarts them, and has them take steps.</summary>
internal sealed class Fleet(
    MarketSetup setup, IChain chain, MarketKeys keys, ExchangeFolder folder, NodeMarketOptions options)
    : IAsyncDisposable
{
    private const int StepsAtOnce = 64;
    private const int StartsPerCore = 2;

    private readonly IRunningNode?[] _nodes = new IRunningNode?[setup.Participants.Count];
    private readonly StrategySettings?[] _strategies = new StrategySettings?[setup.Participants.Count];
    private readonly string[] _tokens = [.. setup.Participants.Select(_ => RandomNumberGenerator.GetHexString(32))];
    private readonly Channels _channels = new();
    private SheetSite[] _sites = [];
    private Follower? _follower;
    private GrpcServer? _siteServer;
    private long _transactions;
    private long _gasUsed;

    /// <summary>By participant; null while its node is down.</summary>
    public IReadOnlyList<IRunningNode?> Nodes => _nodes;

    public IReadOnlyList<SheetSite> Sites => _sites;

    /// <summary>What the nodes have sent to the chain in their steps.</summary>
    public (long Transactions, long GasUsed) Spent =>
        (Interlocked.Read(ref _transactions), Interlocked.Read(ref _gasUsed));

    /// <summary>The participants whose nodes are up.</summary>
    public IEnumerable<int> Running => Everyone.Where(IsUp);

    private IEnumerable<int> Everyone => Enumerable.Range(0, _nodes.Length);

    private static int StartsAtOnce => StartsPerCore * Environment.ProcessorCount;

    /// <summary>
    /// Opens the ports of nodes in this process, so that a new registry can hold them from the start.
    /// </summary>
    public async Task<string[]> ListenAsync(CancellationToken cancellation)
    {
        await EachAsync(
            options.Processes ? [] : Everyone, StartsAtOnce, async (i, stop) => await HostAsync(i, stop), cancellation);
        return [.. _nodes.Select(node => node?.Url ?? "")];
    }

    /// <summary>Has every node join the market, and starts those that are not listening yet.</summary>
    public async Task JoinAsync(Follower follower, CancellationToken cancellation)
    {
        _follower = follower;
        _sites = [.. keys.Meters.Select((meter, i) => new SheetSite(i, meter, follower.Contracts))];
        if (options.Processes)
        {
            var service = new SiteService(i => i >= 0 && i < _sites.Length ? (_sites[i], _tokens[i]) : null);
            _siteServer = await GrpcServer.StartAsync(
                new(IPAddress.Loopback, 0), null, [HostedService.Of(service)], cancellation);
        }

        await EachAsync(Everyone, StartsAtOnce, StartAsync, cancellation);
    }

    /// <summary>Stops the nodes that the scenario has down, restarts the others, and gives each its strategy.</summary>
    public Task MatchAsync(GateInputs inputs, CancellationToken cancellation) => EachAsync(
        Everyone.Where(i => inputs.Down[i] ? _nodes[i] is not null : _nodes[i] is null || !HasStrategy(i, inputs)),
        StartsAtOnce,
        (i, stop) => inputs.Down[i] ? CrashAsync(i) : ReviveAsync(i, inputs.Strategies[i], stop),
        cancellation);

    /// <inheritdoc cref="SheetSite.Show"/>
    public void Show(SlotInputs inputs, bool delivered) => Array.ForEach(_sites, site => site.Show(inputs, delivered));

    /// <summary>
    /// Has those of some participants' nodes that are up take a step, and says whose fell short of it.
    /// </summary>
    public async Task<List<int>> StepAsync(
        IEnumerable<int> participants, SlotStep step, Slot slot, int turn, CancellationToken cancellation)
    {
        var request = new StepRequest(step, slot, turn, _follower!.Block);
        var undone = new List<int>();
        var sent = Spent.Transactions;
        await EachAsync(participants.Where(IsUp), StepsAtOnce, TakeAsync, cancellation);
        if (options.Processes && Spent.Transactions > sent)
        {
            await _follower.SyncAsync(cancellation);
        }

        return undone;

        async ValueTask TakeAsync(int participant, CancellationToken stop)
        {
            var result = await AskAsync(participant, node => node.TakeStepAsync(request, stop), stop);
            Count(result.Transactions, result.GasUsed);
            lock (undone)
            {
                undone.AddRange(result.Done ? [] : [participant]);
            }
        }
    }

    /// <summary>Has a node that is up take a step of dealing.</summary>
    public async ValueTask<TurnReport> DealAsync(int participant, Turn request, CancellationToken cancellation)
    {
        var report = await AskAsync(
            participant, node => node.DealAsync(request, _follower!.Block, cancellation), cancellation);
        if (report.Spent.Transactions > 0)
        {
            Count(report.Spent.Transactions, report.Spent.GasUsed);
            await _follower!.SyncAsync(cancellation);
        }

        return report;
    }

    public bool IsUp(int participant) => participant < _nodes.Length && _nodes[participant] is not null;

    /// <summary>
    /// Asks something of a node that is up. If its process has died, it is started again and asked again.
    /// </summary>
    public async Task<T> AskAsync<T>(int participant, Func<INode, Task<T>> ask, CancellationToken cancellation)
    {
        try
        {
            return await ask(_nodes[participant]!.Control);
        }
        catch (RefusedException error) when (error is not Bindings.RevertedException)
        {
            if (!await _nodes[participant]!.HasDiedAsync())
            {
                throw new RefusedException(
                    $"The node of {setup.Participants[participant].Name} failed. {error.Message}", error);
            }

            await RestartAsync(participant, cancellation);
            return await ask(_nodes[participant]!.Control);
        }
    }

    /// <summary>Starts again the nodes whose processes have died, and says whose. Call it between slots.</summary>
    /// <exception cref="RefusedException">One did not start. It is tried again at the next call or slot.</exception>
    public async Task<List<int>> RestartDeadAsync(CancellationToken cancellation)
    {
        List<int> dead = [.. Everyone.Where(participant => _nodes[participant] is { HasExited: true })];
        await EachAsync(dead, StartsAtOnce, RestartAsync, cancellation);
        return dead;
    }

    public async ValueTask DisposeAsync()
    {
        // With no connections left, no server has to wait for its peers to hang up.
        _channels.Dispose();
        await EachAsync(Everyone, StepsAtOnce, (i, _) => StopAsync(i), CancellationToken.None);
        await (_siteServer?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    private static Task EachAsync(
        IEnumerable<int> these, int atOnce, Func<int, CancellationToken, ValueTask> work, CancellationToken stop) =>
        Parallel.ForEachAsync(
            these, new ParallelOptions { MaxDegreeOfParallelism = atOnce, CancellationToken = stop }, work);

    private void Count(long transactions, long gasUsed)
    {
        Interlocked.Add(ref _transactions, transactions);
        Interlocked.Add(ref _gasUsed, gasUsed);
    }

    private bool HasStrategy(int participant, GateInputs inputs) =>
        ReferenceEquals(_strategies[participant], inputs.Strategies[participant]);

    private async ValueTask ReviveAsync(int participant, StrategySettings strategy, CancellationToken cancellation)
    {
        if (_nodes[participant] is null)
        {
            await StartAsync(participant, cancellation);
        }

        if (!ReferenceEquals(_strategies[participant], strategy))
        {
            // The first inputs after a resume holds new objects for the strategies that the nodes already follow.
            var afresh = _strategies[participant] is not null;
            await AskAsync(participant, async node =>
            {
                await node.SetStrategyAsync(strategy, afresh, cancellation);
                return true;
            }, cancellation);
            _strategies[participant] = strategy;
        }
    }

    /// <summary>The dead process keeps its place until a new one runs, so that it is not taken to be down.</summary>
    private async ValueTask RestartAsync(int participant, CancellationToken cancellation)
    {
        var dead = _nodes[participant]!;
        await StartAsync(participant, cancellation);
        await dead.DisposeAsync();
        await _follower!.SyncAsync(cancellation);
    }

    private async ValueTask StartAsync(int participant, CancellationToken cancellation)
    {
        if (options.Processes)
        {
            var (home, owner) = (HomeOf(participant), keys.Owners[participant]);
            _nodes[participant] = await NodeProcess.StartAsync(home, SettingsOf(participant), owner, cancellation);
        }
        else
        {
            var node = _nodes[participant] as HostedNode ?? await HostAsync(participant, cancellation);
            await node.Host.JoinAsync(_follower!, _channels, cancellation);
        }
    }

    private async Task<HostedNode> HostAsync(int participant, CancellationToken cancellation)
    {
        var settings = new NodeOptions(keys.Owners[participant], Path.Combine(HomeOf(participant), "node.db"))
        {
            Clock = NodeClock.Driven,
            Durable = false,
            Sending = chain.Sending,
            Site = number => _sites[number],
        };
        var published = _follower?.Market.MemberAt(participant)?.Url;
        var node = new HostedNode(
            await NodeHost.StartAsync(
                options.Adjust?.Invoke(participant, settings) ?? settings, published, cancellation));
        _nodes[participant] = node;
        return node;
    }

    private object SettingsOf(int participant) => new
    {
        Rpc = chain.Client.Url,
        Archive = chain.Client.Archive?.File,
        Exchange = _follower!.Contracts.Exchange.Address,
        Key = Path.GetFullPath(folder.Keys.PathOf(setup.Participants[participant].Name)),
        Site = new { _siteServer!.Url, Token = _tokens[participant] },
        Clock = NodeClock.Driven,
        chain.Sending.EstimateGas,
        Log = "warning",
    };

    /// <summary>A participant's folder is named like its key, which makes any name safe for a file system.</summary>
    private string HomeOf(int participant) => Path.Combine(
        folder.Root,
        "nodes",
        Path.GetFileNameWithoutExtension(folder.Keys.PathOf(setup.Participants[participant].Name)));

    private ValueTask CrashAsync(int participant) =>
        Interlocked.Exchange(ref _nodes[participant], null)?.CrashAsync() ?? ValueTask.CompletedTask;

    private ValueTask StopAsync(int participant) =>
        Interlocked.Exchange(ref _nodes[participant], null)?.DisposeAsync() ?? ValueTask.CompletedTask;
}
