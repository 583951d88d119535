using Exchange.Bindings;
using Exchange.Node;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Tests.Support;
using Grpc.Net.Client;

namespace Exchange.Tests.Node;

/// <summary>
/// Real nodes on a real chain whose time the test moves. Participant 0 has 2 kWh to spare in each slot, and 1 and 2
/// each lack 1 kWh; 0 and 1 are clearers. Peers trade at 0.19.
/// </summary>
internal sealed class Street : IAsyncDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Channels _channels = new();
    private readonly Dictionary<int, (NodeHost Host, CancellationTokenSource Stop, Task Clock)> _running = [];

    private Street(TestMarket market, Follower follower) => (Market, Follower) = (market, follower);

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static Energy OneKilowattHour => new(1000);

    public TestMarket Market { get; }

    public Follower Follower { get; }

    public Channels Channels => _channels;

    public MarketView View => Follower.Market;

    public MarketContracts Contracts => Market.Contracts;

    public Schedule Times => Contracts.Schedule;

    public TestSite[] Sites { get; private set; } = [];

    /// <summary>Changes the options of every node that starts from now on.</summary>
    public Func<int, NodeOptions, NodeOptions> Adjust { get; set; } = (_, options) => options;

    public NodeClock Clock { get; set; } = NodeClock.Driven;

    public NodeHost this[int participant] => _running[participant].Host;

    public static async Task<Street> DeployAsync(
        TestChain chain,
        Func<MarketPlan, MarketPlan>? adjust = null,
        int members = 3,
        int version = MarketRules.LatestVersion,
        Energy? defaultReading = null)
    {
        var market = await TestMarket.DeployAsync(
            chain.Chain,
            Enumerable.Range(0, members).Select(
                number => new Participant($"home-{number}") { DefaultReading = defaultReading ?? new(5000) }),
            plan =>
            {
                // Short turns make nodes on their own clock look at the chain often.
                var quick = plan with { Clearers = [0, 1], Schedule = plan.Schedule with { TurnLength = 2 } };
                return adjust?.Invoke(quick) ?? quick;
            },
            version);
        await chain.Chain.FundAsync(
            Enumerable.Range(0, 3).Select(number => TestMarket.Owner(number).Address), Cancellation);
        var domain = market.Contracts.Domain;
        return new Street(market, await Follower.StartAsync(market.Contracts, Cancellation))
        {
            Sites = [new(0, -2000, domain), new(1, 1000, domain), new(2, 1000, domain)],
        };
    }

    public string DatabaseOf(int participant) => _scratch.PathOf($"{participant}.db");

    /// <summary>Starts some participants' nodes, or all three.</summary>
    public async Task StartAsync(params int[] participants)
    {
        foreach (var participant in participants is [] ? [0, 1, 2] : participants)
        {
            var options = new NodeOptions(TestMarket.Owner(participant), DatabaseOf(participant))
            {
                Clock = Clock,
                Site = number => Sites[number],
            };
            var host =
                await NodeHost.StartAsync(Adjust(participant, options), View.MemberAt(participant)?.Url, Cancellation);
            var stop = new CancellationTokenSource();
            _running[participant] = (host, stop, Task.CompletedTask);
            await host.JoinAsync(Follower, _channels, Cancellation);
            _running[participant] =
                (host, stop, Clock == NodeClock.Own ? host.Prosumer.RunAsync(stop.Token) : Task.CompletedTask);
        }
    }

    public async Task StopAsync(int participant)
    {
        _running.Remove(participant, out var node);
        await node.Stop.CancelAsync();
        await node.Clock;
        await node.Host.DisposeAsync();
        node.Stop.Dispose();
    }

    public async Task RestartAsync(int participant)
    {
        await StopAsync(participant);
        await StartAsync(participant);
    }

    /// <summary>Has some nodes, or all that run, take a step, and says whether each was done.</summary>
    public async Task<bool> StepAsync(SlotStep step, int slot, int turn = 0, params int[] participants)
    {
        var request = new StepRequest(step, new Slot(slot), turn);
        var nodes = (participants is [] ? [.. _running.Keys] : participants).Select(number => this[number].Prosumer);
        var results = await Task.WhenAll(nodes.Select(node => node.TakeStepAsync(request, Cancellation)));
        return results.All(result => result.Done);
    }

    public async Task AdvanceToAsync(long time)
    {
        await Market.Chain.AdvanceToAsync(time, Cancellation);
        await Follower.SyncAsync(Cancellation);
    }

    /// <summary>Passes the gate, and has the first clearer clear what it holds.</summary>
    public async Task<SlotOutcome> ClearAsync(int slot)
    {
        await AdvanceToAsync(Times.Gate(new Slot(slot)));
        Assert.True(await StepAsync(SlotStep.Clear, slot, 0, View.ClearerOf(new Slot(slot), 0)!.Number));
        return View.OutcomeOf(new Slot(slot))!;
    }

    /// <summary>Takes driven nodes through a whole slot.</summary>
    public async Task<SlotOutcome> PlayAsync(int slot)
    {
        await StepAsync(SlotStep.Bid, slot);
        var outcome = await ClearAsync(slot);
        await StepAsync(SlotStep.Learn, slot);
        await AdvanceToAsync(Times.End(new Slot(slot)));
        await StepAsync(SlotStep.Report, slot);
        await StepAsync(SlotStep.Settle, slot);
        return outcome;
    }

    /// <summary>A connection of its own to a node, as a stranger would open.</summary>
    public GrpcChannel Dial(int participant) =>
        Channels.OpenNode(this[participant].Url, TestMarket.Owner(participant).Address);

    public async Task<decimal> BalanceAsync(int participant) =>
        (await Contracts.Exchange.AccountAsync(participant, Cancellation)).Balance.Amount;

    public async Task<decimal> TokensAsync(int participant) =>
        (await Contracts.Token.BalanceAsync(TestMarket.Owner(participant).Address, Cancellation)).Amount;

    public async ValueTask DisposeAsync()
    {
        foreach (var (_, stop, _) in _running.Values)
        {
            await stop.CancelAsync();
        }

        await Task.WhenAll(_running.Values.Select(node => node.Clock));
        _channels.Dispose();
        foreach (var participant in _running.Keys.ToList())
        {
            await StopAsync(participant);
        }

        _scratch.Dispose();
    }
}
