using Exchange.Devnet.Chains;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Node.Scheduling;
using Exchange.Node.Tenders;
using Exchange.Rules;
using Exchange.Simulator.Tenders;

namespace Exchange.Devnet.ChainMarket;

/// <summary>
/// Has the nodes take steps of the <see cref="SlotSchedule"/>, each as soon as all nodes have ended the one before. It
/// moves block time only where the contracts demand that, so a slot takes as long as its work.
/// </summary>
internal sealed class DrivenClock(Fleet fleet, IChain chain, Follower follower, IEnumerable<ScheduledStep> steps)
{
    private readonly Queue<ScheduledStep> _left = new(steps);
    private List<int> _fellShort = [];

    /// <summary>Who deals, and in which order; null if nobody does.</summary>
    public DealingSheet? Dealing { get; init; }

    /// <summary>What to do in place of asking all the nodes that a step concerns.</summary>
    public Dictionary<SlotStep, Func<CancellationToken, Task>> Substitutes { get; } = [];

    /// <summary>Takes the next steps, up to and including the last of a kind.</summary>
    public Task RunThroughAsync(Enum last, CancellationToken cancellation) =>
        RunAsync(_left.Select(next => next.Step).ToList().LastIndexOf(last) + 1, cancellation);

    public Task RunToEndAsync(CancellationToken cancellation) => RunAsync(_left.Count, cancellation);

    /// <summary>Does work that must end before a slot's gate, and names the cause if the gate comes first.</summary>
    public async Task BeforeGateAsync(Slot slot, Func<Task> work, CancellationToken cancellation)
    {
        await follower.SyncAsync(cancellation);
        RequireOpen(slot);
        try
        {
            await work();
        }
        catch (RefusedException) when (!chain.ControlsTime)
        {
            await follower.SyncAsync(cancellation);
            RequireOpen(slot);
            throw;
        }

        RequireOpen(slot);
    }

    /// <summary>Moves block time on, or waits for it, and has the follower catch up.</summary>
    public async Task AdvanceToAsync(long time, CancellationToken cancellation)
    {
        if (follower.Market.Now < time)
        {
            await chain.AdvanceToAsync(time, cancellation);
            await follower.SyncAsync(cancellation);
        }
    }

    private async Task RunAsync(int count, CancellationToken cancellation)
    {
        for (; count > 0; count--)
        {
            var next = _left.Dequeue();
            await (next.Step switch
            {
                DealStep step => DealAsync(step, cancellation),
                SlotStep step when Substitutes.TryGetValue(step, out var substitute) => substitute(cancellation),

                // Posting guards against a clearer that withholds a receipt and then clears. A stopped one cannot.
                SlotStep.Post when !IsClearerUp(next) => Task.CompletedTask,
                _ => TakeAsync(next, cancellation),
            });
        }
    }

    private async Task TakeAsync(ScheduledStep scheduled, CancellationToken cancellation)
    {
        var (step, slot) = ((SlotStep)scheduled.Step, scheduled.Slot);
        var candidates = scheduled.IsFallback ? _fellShort : fleet.Running;
        List<int> nodes = scheduled.While() ? [.. candidates.Where(scheduled.Who)] : [];
        if (nodes.Count > 0 && scheduled.NeedsBlockTime)
        {
            await AdvanceToAsync(scheduled.Window.From, cancellation);
        }

        _fellShort = nodes is [] ? [] : await fleet.StepAsync(nodes, step, slot, scheduled.Turn, cancellation);
        if (step == SlotStep.Clear && _fellShort.Count > 0)
        {
            throw TooSlow(slot);
        }
    }

    /// <summary>It only tells each node when to go: the nodes call each other, and record what they agree.</summary>
    private async Task DealAsync(DealStep step, CancellationToken cancellation)
    {
        if (Dealing is not { IsDue: true } dealing)
        {
            return;
        }

        await (step == DealStep.Open
            ? Parallel.ForEachAsync(
                dealing.Dealers, cancellation, async (node, _) => await AskAsync(node, dealing.TurnOf(node, step)))
            : dealing.PlayAsync(step, follower.Contracts.Rules.SlotSeconds, AskAsync).AsTask());

        ValueTask<TurnReport> AskAsync(int node, Turn request) => fleet.DealAsync(node, request, cancellation);
    }

    private bool IsClearerUp(ScheduledStep step) =>
        follower.Market.ClearerOf(step.Slot, step.Turn) is { } clearer && fleet.IsUp(clearer.Number);

    private void RequireOpen(Slot slot)
    {
        if (follower.Market.OpenSlot is var open && open != slot)
        {
            throw chain.ControlsTime
                ? new RefusedException($"The scenario is at slot {slot}, but the chain is at slot {open}.")
                : TooSlow(slot);
        }
    }

    private RefusedException TooSlow(Slot slot) => new(
        $"The chain's clock overtook slot {slot} before its work was done. "
        + $"Allow more time with --pace {2 * follower.Market.Schedule.TurnLength}.");
}
