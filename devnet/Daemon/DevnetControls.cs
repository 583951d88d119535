using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Chains;
using Exchange.Devnet.Dashboard;
using Exchange.Node.Control;
using Exchange.Rules;

namespace Exchange.Devnet.Daemon;

/// <summary>A running devnet as the dashboard and the command line see it. Queries never wait for a slot.</summary>
internal sealed class DevnetControls(DevnetStack stack, DevnetRunner runner) : IDevnetControls
{
    private static readonly TimeSpan s_healthLimit = TimeSpan.FromSeconds(10);

    public DevnetRunner Runner => runner;

    public string Dashboard { get; set; } = "";

    private string? Trouble => runner.FatalError ?? runner.SaveError;

    private double Speed => stack.Chain.ControlsTime
        ? runner.Pace.Speed
        : (double)stack.Scenario.Calendar.SlotSeconds / stack.Market.Contracts.Schedule.SlotLength;

    public async Task<DevnetStatus> StatusAsync(CancellationToken cancellation)
    {
        var (settled, running) = (runner.Settled, runner.IsRunning);
        return new DevnetStatus
        {
            Name = stack.Scenario.Name,
            Rpc = stack.Deployment.Rpc.OriginalString.TrimEnd('/'),
            ChainId = stack.Deployment.ChainId,
            Exchange = stack.Deployment.Exchange.ToString(),
            Token = stack.Market.Contracts.Token.Address.ToString(),
            Dashboard = Dashboard,
            Pid = Environment.ProcessId,
            ChainPid = (stack.Chain as LocalChain)?.ProcessId,
            SlotsSettled = settled,
            SlotsSaved = stack.SlotsSaved,
            Slots = stack.Scenario.Calendar.Count,
            Time = TimeOf(settled),
            Paused = !running,
            Speed = running ? Speed : 0,
            Finished = runner.IsFinished,
            Trouble = Trouble,
            Warnings = runner.IsFinished && !runner.Pace.PastEnd ? [runner.EndNotice] : [],
            Nodes = await Task.WhenAll(Nodes().Select(node => ProbeAsync(node, cancellation))),
        };
    }

    /// <summary>The status after a stop: the one from before, set back to the last saved slot.</summary>
    public DevnetStatus Stopped(DevnetStatus before) => before with
    {
        SlotsSettled = stack.SlotsSaved,
        SlotsSaved = stack.SlotsSaved,
        Time = TimeOf(stack.SlotsSaved),
        Paused = true,
        Speed = 0,
        Warnings = [],
        Nodes = [.. before.Nodes.Select(node => node with { Pid = null, Healthy = false })],
    };

    public Task<DevnetView> DescribeAsync(CancellationToken cancellation) => Task.FromResult(new DevnetView(
        !runner.IsRunning,
        Speed,
        runner.Settled,
        [.. Nodes().Select(node => new NodeView(node.Name, node.Url, node.Healthy))],
        Trouble));

    public Task PauseAsync(CancellationToken cancellation) => runner.PauseAsync(cancellation);

    public Task ResumeAsync(CancellationToken cancellation) =>
        runner.ResumeAsync(null, pastEnd: false, cancellation);

    public Task StepAsync(int slots, CancellationToken cancellation) =>
        runner.StepAsync(slots, pastEnd: false, cancellation);

    public Task SetSpeedAsync(double speed, CancellationToken cancellation) =>
        runner.ResumeAsync(speed, pastEnd: false, cancellation);

    public Task SetAsync(string key, string value, CancellationToken cancellation) =>
        runner.SetAsync(key, value, cancellation);

    public Task InjectAsync(string yaml, CancellationToken cancellation) => runner.InjectAsync(yaml, cancellation);

    /// <summary>Calls the health check of a node in another process. Others' health is already known.</summary>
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

    private DateTimeOffset TimeOf(int slot) => stack.Scenario.Calendar.LocalTimeOf(new Slot(slot)).ToDateTimeOffset();

    private IEnumerable<NodeStatus> Nodes() => stack.Market.Fleet.Nodes.Select((node, number) => new NodeStatus(
        stack.Scenario.Market.Participants[number].Name,
        stack.Market.Keys.Owners[number].Address.ToString(),
        node?.Url ?? stack.Market.Follower.Market.MemberAt(number)?.Url ?? "",
        node is { HasExited: false } ? node.ProcessId : null,
        node is not (null or { HasExited: true } or HostedNode { Host.IsHealthy: false })
            && stack.Chain is not LocalChain { Exited.IsCompleted: true }));
}
