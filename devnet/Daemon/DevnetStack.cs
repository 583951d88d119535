using System.Net;
using System.Net.Sockets;
using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Chains;
using Exchange.Devnet.Dashboard;
using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Files;

namespace Exchange.Devnet.Daemon;

/// <summary>A devnet's chain, nodes and simulation, which are started, resumed and saved together.</summary>
internal sealed class DevnetStack : IAsyncDisposable
{
    private const int SaveAttempts = 3;

    private static readonly Money s_startingTokens = Money.FromAmount(1_000_000);

    private readonly DevnetFolder _folder;
    private RealSites? _real;
    private long _savedBlock = -1;

    private DevnetStack(DevnetFolder folder, Scenario scenario, IChain chain) =>
        (_folder, Scenario, Chain, Feed) = (folder, scenario, chain, new DashboardFeed(scenario));

    /// <summary>The scenario at the first start, without later changes.</summary>
    public Scenario Scenario { get; }

    public IChain Chain { get; }

    public DashboardFeed Feed { get; }

    public NodeMarket Market { get; private set; } = null!;

    public Simulation World { get; private set; } = null!;

    public Deployment Deployment { get; private set; } = null!;

    public int SlotsSaved { get; private set; }

    public static async Task<DevnetStack> OpenAsync(
        DevnetFolder folder, SavedDevnet devnet, Scenario scenario, UpRequest request, CancellationToken cancellation)
    {
        OpenFiles.Require(scenario.Market.Participants.Count, devnet.Hosting.Processes);
        var stack = new DevnetStack(folder, scenario, await StartChainAsync(folder, devnet, request, cancellation));
        try
        {
            await stack.StartMarketAsync(devnet, request.Market, cancellation);
            return stack;
        }
        catch
        {
            await stack.DisposeAsync();
            throw;
        }
    }

    /// <summary>The port if nothing listens on it, and otherwise 0, which stands for any.</summary>
    public static int IfFree(int port)
    {
        try
        {
            using var listener = new TcpListener(IPAddress.Loopback, port);
            listener.Start();
            return port;
        }
        catch (Exception error) when (error is SocketException or ArgumentOutOfRangeException)
        {
            return 0;
        }
    }

    /// <summary>Whether a slot or somebody's wallet has changed anything since the last save.</summary>
    public async Task<bool> HasUnsavedAsync() => World.Next.Number != SlotsSaved || await HeadAsync() != _savedBlock;

    /// <summary>Keeps real sites from holding up a stop until their slot is over.</summary>
    public void Hurry(bool hurried) => _real?.Hurry(hurried);

    /// <summary>Call it between slots.</summary>
    public async Task SaveAsync(SavedDevnet devnet)
    {
        var (slots, world) = (World.Next.Number, World.Save());
        for (var attempt = 0; attempt < SaveAttempts; attempt++)
        {
            // A wallet's transaction may land while the chain is being written out.
            var head = await HeadAsync();
            await _folder.SaveAsync(devnet, slots, world, Deployment, Chain as LocalChain);
            (SlotsSaved, _savedBlock) = (slots, head);
            if (await HeadAsync() == head)
            {
                return;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await (_real?.DisposeAsync() ?? ValueTask.CompletedTask);
            await (Market?.DisposeAsync() ?? ValueTask.CompletedTask);
        }
        finally
        {
            await Chain.DisposeAsync();
        }
    }

    private static async Task<IChain> StartChainAsync(
        DevnetFolder folder, SavedDevnet devnet, UpRequest request, CancellationToken cancellation)
    {
        var last = devnet.Checkpoint?.Deployment.Rpc;
        if (devnet.Hosting.Chain is not { } kind)
        {
            return await ExternalChain.ConnectAsync(request.Rpc ?? last!, cancellation);
        }

        var port = request.Port ?? IfFree(last?.Port ?? 0);
        return await LocalChain.StartAsync(
            new() { Kind = kind, Port = port, StateFile = folder.Files.ChainFile }, cancellation);
    }

    private async Task StartMarketAsync(SavedDevnet devnet, NodeMarketOptions given, CancellationToken cancellation)
    {
        var options = given with
        {
            Folder = _folder.Files.Root,
            Processes = devnet.Hosting.Processes,
            Tokens = s_startingTokens,
            Agreements = Simulator.Tenders.DealerRoles.MostAgreements(Scenario),
            Adjust = (_, node) => node with { Tap = Feed.Tap },
            Name = Scenario.Name,
            Start = Scenario.Calendar.Start.ToDateTimeOffset(),
            Timezone = Scenario.Calendar.TimeZone.Id,
        };
        _real = RealSites.Start(Scenario);
        Market = await NodeMarket.StartAsync(Scenario.Market, Chain, options, cancellation);
        Deployment = _folder.Files.ReadDeployment();
        var driving = new SimulationOptions
        {
            OpenMarket = true,
            RealSites = _real.ByParticipant,
            InEmergency = (participant, slot) => Market.Follower.Market.InEmergency(participant, slot),
        };
        World = new Simulation(Scenario, Market, driving, Feed);
        if (devnet.Checkpoint is { } checkpoint)
        {
            World.Restore(checkpoint.World.GetRawText());
            Market.Recall(World.Next.Number > 0 ? World.Record.Sheet : null);
            RequireInStep();
        }

        if (World.Next.Number == 0 && Chain.ControlsTime)
        {
            // Collateral and fair premiums depend on the tariffs, and a wallet can sign before the first step.
            await Market.AnnounceAsync([.. Scenario.Tariffs.Select(tariff => tariff.RateIn(default))], cancellation);
        }
    }

    private void RequireInStep()
    {
        if (Market.Follower.Market.OpenSlot is var open && open != World.Next)
        {
            throw new RefusedException(
                $"The devnet stopped before slot {World.Next}, but its chain's clock has gone on to slot {open}, so it "
                + "cannot resume. `exchange wallet` and `exchange audit` still read a chain that runs by itself. "
                + "Start again with a new --dir.");
        }
    }

    // An external chain is never saved, so its new blocks do not count as changes.
    private async Task<long> HeadAsync() =>
        Chain is LocalChain ? await Chain.Client.BlockNumberAsync(CancellationToken.None) : 0;
}
