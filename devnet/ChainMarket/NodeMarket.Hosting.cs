using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Node.Chain;
using Exchange.Node.Scheduling;
using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Wallet.Files;

namespace Exchange.Devnet.ChainMarket;

/// <summary>How the market starts, resumes and stops.</summary>
internal sealed partial class NodeMarket : IAsyncDisposable
{
    private readonly MarketSetup _setup;
    private readonly IChain _chain;
    private readonly ResultReader _results;
    private readonly bool _isTemporary;
    private Publisher _publisher = null!;
    private SlotSchedule _schedule = null!;

    private NodeMarket(MarketSetup setup, IChain chain, NodeMarketOptions options)
    {
        (_setup, _chain, _results, _isTemporary) = (setup, chain, new ResultReader(setup), options.Folder is null);
        Folder = new ExchangeFolder(options.Folder ?? Directory.CreateTempSubdirectory("exchange-run-").FullName);
        Keys = MarketKeys.Open(_isTemporary && !options.Processes ? null : Folder, setup.Participants);
        Fleet = new Fleet(setup, chain, Keys, Folder, options);
    }

    public ExchangeFolder Folder { get; }

    public MarketKeys Keys { get; }

    public Fleet Fleet { get; }

    public Follower Follower { get; private set; } = null!;

    public MarketContracts Contracts => Follower.Contracts;

    private MarketView Market => Follower.Market;

    private Schedule Times => Contracts.Schedule;

    /// <summary>Deploys the market, or resumes the one in the options' folder, and starts every node.</summary>
    /// <param name="setup">The scenario's market.</param>
    /// <param name="chain">The chain, which the caller stops after the market.</param>
    /// <param name="options">Where and how to run the nodes.</param>
    /// <param name="cancellation">Gives up, leaving nothing running.</param>
    public static async Task<NodeMarket> StartAsync(
        MarketSetup setup, IChain chain, NodeMarketOptions options, CancellationToken cancellation)
    {
        OpenFiles.Require(setup.Participants.Count, options.Processes);
        var market = new NodeMarket(setup, chain, options);
        try
        {
            await market.OpenAsync(options, cancellation);
            return market;
        }
        catch
        {
            await market.DisposeAsync();
            throw;
        }
    }

    /// <summary>The transactions of the slots since it started; not those that set the market up.</summary>
    public async Task<ChainSummary> SummariseAsync(CancellationToken cancellation) => new(
        await _chain.Client.ChainIdAsync(cancellation),
        Contracts.Exchange.Address.ToString(),
        Fleet.Spent.Transactions + _publisher.Spent.Transactions,
        Fleet.Spent.GasUsed + _publisher.Spent.GasUsed);

    /// <inheritdoc cref="Publisher.Recall"/>
    public void Recall(SlotSheet? last) => _publisher.Recall(last);

    /// <inheritdoc cref="Publisher.AnnounceAsync"/>
    public Task AnnounceAsync(Rate[] first, CancellationToken cancellation) =>
        _publisher.AnnounceAsync(first, cancellation);

    public async ValueTask DisposeAsync()
    {
        await Fleet.DisposeAsync();
        if (_isTemporary)
        {
            Directory.Delete(Folder.Root, recursive: true);
        }
    }

    private async Task OpenAsync(NodeMarketOptions options, CancellationToken cancellation)
    {
        var deployment = Folder.HasDeployment ? Folder.ReadDeployment() : null;
        var contracts = deployment is null
            ? await ScenarioDeployer.DeployAsync(
                _setup, _chain, Keys, await Fleet.ListenAsync(cancellation), options, cancellation)
            : await MarketContracts.ConnectAsync(_chain.Client, deployment.Exchange, cancellation);
        Follower = await Follower.StartAsync(contracts, cancellation);
        Follower.Seen += _results.Observe;
        ScenarioDeployer.RequireSame(_setup, Keys, Market);
        var chainId = await _chain.Client.ChainIdAsync(cancellation);
        Folder.WriteDeployment(new(_chain.Client.Url, chainId, contracts.Exchange.Address)
        {
            Name = options.Name,
            Currency = _setup.Currency,
            Start = options.Start,
            Timezone = options.Timezone,
        });
        _publisher = new Publisher(_setup, _chain, Keys, Follower);
        _schedule = new SlotSchedule(Follower);
        await Fleet.JoinAsync(Follower, cancellation);
        await Follower.SyncAsync(cancellation);
    }
}
