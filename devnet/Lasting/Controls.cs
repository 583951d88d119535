using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Chains;
using Exchange.Devnet.Dashboard;
using Exchange.Node.Control;
using Exchange.Rules;

namespace Exchange.Devnet.Lasting;

/// <summary>A running devnet as the dashboard and the command line see it. Looking never waits for a slot.</summary>
internal sealed class Controls(Stage stage, Conductor conductor) : IDevnetControls
{
    private static readonly TimeSpan s_healthLimit = TimeSpan.FromSeconds(10);

    public Conductor Conductor => conductor;

    public string Dashboard { get; set; } = "";

    private string? Trouble => conductor.Trouble ?? conductor.Hindrance;

    private double Speed => stage.Chain.ControlsTime
        ? conductor.Pace.Speed
        : (double)stage.Scenario.Calendar.SlotSeconds / stage.Market.Contracts.Schedule.SlotLength;

    public async Task<DevnetStatus> StatusAsync(CancellationToken cancellation)
    {
        var (settled, running) = (conductor.Settled, conductor.IsRunning);
        return new DevnetStatus
        {
            Name = stage.Scenario.Name,
            Rpc = stage.Deployment.Rpc.OriginalString.TrimEnd('/'),
            ChainId = stage.Deployment.ChainId,
            Exchange = stage.Deployment.Exchange.ToString(),
            Token = stage.Market.Contracts.Token.Address.ToString(),
            Dashboard = Dashboard,
            Pid = Environment.ProcessId,
            ChainPid = (stage.Chain as LocalChain)?.ProcessId,
            SlotsSettled = settled,
            SlotsSaved = stage.SlotsSaved,
            Slots = stage.Scenario.Calendar.Count,
            Time = TimeOf(settled),
            Paused = !running,
            Speed = running ? Speed : 0,
            Finished = conductor.IsFinished,
            Trouble = Trouble,
            Warnings = conductor.IsFinished && !conductor.Pace.PastEnd ? [conductor.Ending] : [],
            Nodes = await Task.WhenAll(Nodes().Select(node => ProbeAsync(node, cancellation))),
        };
    }

    /// <summary>A status from just before it stopped, with what it will resume from.</summary>
    public DevnetStatus Stopped(DevnetStatus before) => before with
    {
        SlotsSettled = stage.SlotsSaved,
        SlotsSaved = stage.SlotsSaved,
        Time = TimeOf(stage.SlotsSaved),
        Paused = true,
        Speed = 0,
        Warnings = [],
        Nodes = [.. before.Nodes.Select(node => node with { Pid = null, Healthy = false })],
    };

    public Task<DevnetView> DescribeAsync(CancellationToken cancellation) => Task.FromResult(new DevnetView(
        !conductor.IsRunning,
        Speed,
        conductor.Settled,
        [.. Nodes().Select(node => new NodeView(node.Name, node.Url, node.Healthy))],
        Trouble));

    public Task PauseAsync(CancellationToken cancellation) => conductor.PauseAsync(cancellation);

    public Task ResumeAsync(CancellationToken cancellation) =>
        conductor.ResumeAsync(null, pastEnd: false, cancellation);

    public Task StepAsync(int slots, CancellationToken cancellation) =>
        conductor.StepAsync(slots, pastEnd: false, cancellation);

    public Task SetSpeedAsync(double speed, CancellationToken cancellation) =>
        conductor.ResumeAsync(speed, pastEnd: false, cancellation);

    public Task SetAsync(string key, string value, CancellationToken cancellation) =>
        conductor.SetAsync(key, value, cancellation);

    public Task InjectAsync(string yaml, CancellationToken cancellation) => conductor.InjectAsync(yaml, cancellation);

    /// <summary>A node in another process is asked; what one in this process would answer is at hand.</summary>
    private static async Task<NodeStatus> ProbeAsync(NodeStatus node, CancellationToken cancellation)
    {
        if (!node.Healthy || node.Pid == Environment.ProcessId)
        {
            return node;
        }

        var answer = NodeClient.IsHealthyAsync(node.Url, Bindings.Address.Parse(node.Address), cancellation);
        await Task.WhenAny(answer, Task.Delay(s_healthLimit, cancellation));
        return node with { Healthy = answer is { IsCompletedSuccessfully: true, Result: true } };
    }

    private DateTimeOffset TimeOf(int slot) => stage.Scenario.Calendar.LocalTimeOf(new Slot(slot)).ToDateTimeOffset();

    private IEnumerable<NodeStatus> Nodes() => stage.Market.Fleet.Nodes.Select((node, number) => new NodeStatus(
        stage.Scenario.Market.Participants[number].Name,
        stage.Market.Keys.Owners[number].Address.ToString(),
        node?.Url ?? stage.Market.Follower.Market.MemberAt(number)?.Url ?? "",
        node is { HasExited: false } ? node.ProcessId : null,
        node is not (null or { HasExited: true } or HostedNode { Host.IsHealthy: false })
            && stage.Chain is not LocalChain { Exited.IsCompleted: true }));
}
