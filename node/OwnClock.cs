using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Node.Telemetry;
using Exchange.Rules;
using Grpc.Core;

namespace Exchange.Node;

/// <summary>
/// Moves a node by the time of the latest block, so the machine's own clock does not matter. Each duty looks at what
/// the chain shows and does what is missing; that alone recovers from a restart, an outage or a reorganisation. The
/// duties run side by side, so a silent site or peer holds up only its own.
/// </summary>
internal sealed class OwnClock(Prosumer node, Membership member)
{
    private (Slot Slot, Slot Due)? _reported;
    private Slot? _prepared;

    /// <summary>Each may be done at any time and any number of times. The first feeds the others.</summary>
    public (string Name, Func<CancellationToken, Task> Work)[] Duties =>
    [
        ("Following the chain", token => member.Follower.RefreshAsync(Tick, token)),
        ("Dealing", token => node.Tenders.Own?.WorkAsync(token) ?? Task.CompletedTask),
        ("Bidding", BidAsync),
        ("Failing over", FailOverAsync),
        ("Clearing", ClearAsync),
        ("Learning", LearnAsync),
        ("Reporting", ReportAsync),
        ("Settling", SettleAsync),
        ("Collecting for reserve", CollectAsync),
        ("Withdrawing", WithdrawAsync),
    ];

    private MarketView Market => member.Market;

    private Schedule Times => Market.Schedule;

    private long Lead => LeadOf(Times);

    /// <summary>
    /// How long a clearer collects readings. Five times this is left until they hold up the next orders.
    /// </summary>
    private long Grace => Math.Max(1, Math.Min(Times.TurnLength, (Times.SlotLength + Times.GateOffset) / 5));

    private TimeSpan Tick => TimeSpan.FromSeconds(Math.Clamp(Times.TurnLength / 20.0, 0.1, 1));

    /// <summary>How long before the gate a node begins to bid.</summary>
    public static long LeadOf(Schedule times) =>
        Math.Max(1, Math.Min(times.SlotLength / 2, Math.Max(4 * times.TurnLength, times.SlotLength / 6)));

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] duties = [.. Duties.Select(duty => RepeatAsync(duty.Name, duty.Work, stop.Token))];
        await Task.WhenAny(duties);
        await stop.CancelAsync();
        await Task.WhenAll(duties);
    }

    private async Task BidAsync(CancellationToken cancellation)
    {
        var slot = Market.OpenSlot;
        if (Left() > Lead)
        {
            return;
        }

        if (_prepared != slot)
        {
            await node.TakeAsync(SlotStep.Prepare, slot, 0, cancellation);
            _prepared = slot;
        }

        // Where there are options, their writers bid after the holders have chosen.
        if ((Market.OptionHolders(slot).Count == 0 || Left() <= Math.Max(1, Lead * 3 / 4))
            && !node.Trader.IsAssured(slot, 0)
            && !await node.TakeAsync(SlotStep.Bid, slot, 0, cancellation)
            && Left() > 0 && Left() <= (Lead + 1) / 2)
        {
            await node.TakeAsync(SlotStep.Post, slot, 0, cancellation);
        }

        long Left() => Times.Gate(slot) - Market.Now;
    }

    /// <summary>
    /// While a slot is not cleared, gives the order to the clearers whose turns have come or are next.
    /// </summary>
    private async Task FailOverAsync(CancellationToken cancellation)
    {
        var slot = Market.OpenSlot - 1;
        if (slot.Number >= 0 && Market.CanBeCleared(slot))
        {
            var next = Math.Min(TurnNow(slot) + 1, Market.Rotation(slot).Count - 1);
            await Task.WhenAll(Enumerable.Range(1, Math.Max(0, next))
                .Where(turn => !node.Trader.IsAssured(slot, turn))
                .Select(turn => node.TakeAsync(SlotStep.Bid, slot, turn, cancellation)));
        }
    }

    private async Task ClearAsync(CancellationToken cancellation)
    {
        var slot = Market.OpenSlot - 1;
        if (slot.Number >= 0
            && (Market.CanBeCleared(slot) || Market.Unposted is not null)
            && Market.TurnOf(member.Number, slot) <= TurnNow(slot))
        {
            await node.TakeAsync(SlotStep.Clear, slot, 0, cancellation);
        }
    }

    private async Task LearnAsync(CancellationToken cancellation)
    {
        if (Market.OpenSlot - 1 is { Number: >= 0 } slot)
        {
            await node.Trader.LearnAsync(slot, cancellation);
        }
    }

    private async Task ReportAsync(CancellationToken cancellation)
    {
        var due = Market.DueOf(member.Number);
        if (LastOver(3 * Grace) is var late && due <= late)
        {
            await node.Reporter.SettleAloneAsync(late, cancellation);
        }
        else if (LastOver(0) is var slot && due <= slot && _reported != (slot, due))
        {
            // The second turn's clearer clears the next slot, and if its gate is near, settles in the same call.
            var first = Times.GateOffset > 0 && Times.GateOffset < Grace ? 1 : 0;
            var clearers = Math.Max(1, Market.Rotation(slot).Count);
            for (var tried = 0; tried < Math.Min(clearers, 3) && _reported != (slot, due); tried++)
            {
                var turn = (first + tried) % clearers;
                _reported = await node.TakeAsync(SlotStep.Report, slot, turn, cancellation) ? (slot, due) : null;
            }
        }
    }

    private Task<bool> SettleAsync(CancellationToken cancellation) =>
        node.Clearer.SettleAsync(LastOver(Grace), cancellation);

    private Task CollectAsync(CancellationToken cancellation) => node.Reserves.CanCollect
        ? node.TakeAsync(SlotStep.Collect, Market.OpenSlot, int.MaxValue, cancellation)
        : Task.CompletedTask;

    private Task WithdrawAsync(CancellationToken cancellation) => Market.Claimants.Contains(member.Number)
        ? node.TakeAsync(SlotStep.Withdraw, Market.OpenSlot, 0, cancellation)
        : Task.CompletedTask;

    private int TurnNow(Slot slot) => (int)((Market.Now - Times.Gate(slot)) / Times.TurnLength);

    /// <summary>
    /// The last slot that is final and ended at least this many seconds ago; negative if there is none.
    /// </summary>
    private Slot LastOver(long seconds)
    {
        var slot = Market.OpenSlot;
        while (slot.Number >= 0 && !(Times.End(slot) + seconds <= Market.Now && Market.IsFinal(slot)))
        {
            slot -= 1;
        }

        return slot;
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
