using System.Text.RegularExpressions;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Node.Telemetry;
using Exchange.Node.Tenders;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node.Scheduling;

/// <summary>
/// Takes the steps that the <see cref="SlotSchedule"/> has due at the time of the latest block, so the machine's own
/// clock does not matter. A step does only what the chain shows to be missing, and that alone recovers from a restart,
/// an outage or a reorganisation.
/// </summary>
internal sealed class OwnClock(Prosumer node, Membership member)
{
    private readonly SlotSchedule _schedule = new(member.Follower);
    private (Slot Slot, Slot Due)? _reported;
    private Slot? _prepared;
    private long _nextCorrections;

    /// <summary>Each may be done at any time and any number of times. The first feeds the others.</summary>
    public (string Name, Func<CancellationToken, Task> Work)[] Duties =>
    [
        ("Following the chain", token => member.Follower.RefreshAsync(Tick, token)),
        .. Enum.GetValues<Duty>().Select<Duty, (string, Func<CancellationToken, Task>)>(
            duty => (NameOf(duty), token => WorkAsync(duty, token))),
    ];

    private MarketView Market => member.Market;

    private TimeSpan Tick => TimeSpan.FromSeconds(Math.Clamp(Market.Schedule.TurnLength / 20.0, 0.1, 1));

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] duties = [.. Duties.Select(duty => RepeatAsync(duty.Name, duty.Work, stop.Token))];
        await Task.WhenAny(duties);
        await stop.CancelAsync();
        await Task.WhenAll(duties);
    }

    /// <summary>The duty in words, as in "Failing over".</summary>
    private static string NameOf(Duty duty) =>
        Regex.Replace(duty.ToString(), @"\B[A-Z]", capital => $" {capital.Value.ToLowerInvariant()}");

    private async Task WorkAsync(Duty duty, CancellationToken cancellation)
    {
        // A step can take a while, so each is checked again when the one before it has ended.
        var steps = _schedule.DueAt(Market.Now)
            .Where(step => step.Duty == duty && step.IsDueAt(Market.Now) && step.Who(member.Number));
        if (duty == Duty.FailingOver)
        {
            // All at once, so that any number of dead clearers cost one deadline.
            await Task.WhenAll(steps.Select(step => TakeAsync(step, cancellation)));
            return;
        }

        var done = true;
        foreach (var step in steps)
        {
            done = (done && step.IsFallback) || await TakeAsync(step, cancellation);
        }
    }

    /// <summary>Takes a step, unless the node knows what the chain does not show: that nothing is left to do.</summary>
    /// <returns>Whether the step has reached its aim.</returns>
    private async Task<bool> TakeAsync(ScheduledStep scheduled, CancellationToken cancellation)
    {
        var (slot, turn, due) = (scheduled.Slot, scheduled.Turn, Market.DueOf(member.Number));
        switch (scheduled.Step)
        {
            case DealStep step:
                await (node.Tenders.Own?.TakeAsync(step, slot, cancellation) ?? Task.CompletedTask);
                return true;
            case SlotStep.Prepare when _prepared == slot:
            case SlotStep.Bid when node.Trader.IsAssured(slot, turn):
            case SlotStep.Report when _reported?.Due == due && _reported?.Slot >= slot:
            case SlotStep.Lodge when !node.Calls.CanLodge(slot):
            case SlotStep.Collect when !node.Calls.CanCollect:
            case SlotStep.Correct when Market.Now < _nextCorrections:
                return true;
            case SlotStep.Collect:
                return await node.TakeAsync(SlotStep.Collect, slot, turn: int.MaxValue, cancellation);
            case SlotStep step and (SlotStep.Learn or SlotStep.Settle or SlotStep.SettleAlone):
                // These are taken at every tick, and would flood the traces.
                return await node.TakeUntracedAsync(step, slot, turn, cancellation);
        }

        var done = await node.TakeAsync((SlotStep)scheduled.Step, slot, turn, cancellation);
        if (done && scheduled.Step is SlotStep.Prepare)
        {
            _prepared = slot;
        }
        else if (done && scheduled.Step is SlotStep.Report)
        {
            _reported = (slot, due);
        }
        else if (done && scheduled.Step is SlotStep.Correct)
        {
            // The clearer gets this long to settle what it took.
            _nextCorrections = Market.Now + (2 * Market.Schedule.TurnLength);
        }

        return done;
    }

    private async Task RepeatAsync(string duty, Func<CancellationToken, Task> work, CancellationToken stop)
    {
        string? lastFailure = null;
        while (!stop.IsCancellationRequested)
        {
            var pause = Tick;
            try
            {
                await work(stop);
                lastFailure = null;
            }
            catch (Exception error) when (error is RefusedException or RpcException or OperationCanceledException)
            {
                var reason = (error as RpcException)?.Status.Detail ?? error.Message;
                if (reason != lastFailure && !stop.IsCancellationRequested)
                {
                    member.Log.DutyFailed(duty, reason);
                }

                (lastFailure, pause) = (reason, 3 * Tick);
            }

            await Task.Delay(pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
