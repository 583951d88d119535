using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Node.Tenders;
using Exchange.Rules;

namespace Exchange.Node.Scheduling;

/// <summary>
/// Which node takes which step of a slot, and when. <see cref="OwnClock"/> asks what is due at the chain's time, and a
/// driven clock takes the same steps one after another. Both go by the chain alone, so nodes need no coordinator.
/// </summary>
internal sealed class SlotSchedule(Follower follower)
{
    private const int ClearersTriedForReadings = 3;

    // From one gate until bidding for the next begins: a part for the clearing, one for each step of dealing, and one
    // for the last agreements to be mined.
    private const int DealingParts = 6;

    private MarketView Market => follower.Market;

    private Schedule Times => Market.Schedule;

    /// <summary>How long before the gate a node begins to bid.</summary>
    private long Lead =>
        Math.Max(1, Math.Min(Times.SlotLength / 2, Math.Max(4 * Times.TurnLength, Times.SlotLength / 6)));

    private long Grace => Times.Grace;

    /// <summary>The steps that are due at a time, those of the oldest slot first.</summary>
    public List<ScheduledStep> DueAt(long time)
    {
        var nextGateIsNear = Times.GateOffset > 0 && Times.GateOffset < Grace;
        List<ScheduledStep> due = [];
        for (var slot = Times.OpenSlot(time); slot.Number >= 0; slot -= 1)
        {
            ScheduledStep[] steps =
                [.. Trading(slot), .. Settlement(slot, withNextClearing: nextGateIsNear), .. Sharing(slot)];
            if (steps.All(step => step.Window.Until <= time))
            {
                break;
            }

            due.InsertRange(0, steps.Where(step => step.IsDueAt(time)));
        }

        return due;
    }

    /// <summary>A slot's steps, in order, from the gate before it until every node knows its award.</summary>
    public IEnumerable<ScheduledStep> Trading(Slot slot)
    {
        var (gate, nextGate) = (Times.Gate(slot), Times.Gate(slot + 1));
        foreach (var step in Enum.GetValues<DealStep>())
        {
            // Opening also records what is confirmed, which may go on until the orders must allow for it.
            var until = step == DealStep.Open ? gate - Lead : DealingClose(slot);
            yield return new(Duty.Dealing, step, slot, (DealingStart(step, slot), until));
        }

        yield return new(Duty.Bidding, SlotStep.Prepare, slot, (gate - Lead, gate))
        {
            Who = node => Market.OptionHolders(slot).Contains(node),
        };

        // The writers of options bid after the holders have chosen.
        var hasOptions = slot == Market.OpenSlot && Market.OptionHolders(slot).Count > 0;
        var bidLead = hasOptions ? Math.Max(1, Lead * 3 / 4) : Lead;
        yield return new(Duty.Bidding, SlotStep.Bid, slot, (gate - bidLead, gate));
        yield return new(Duty.Bidding, SlotStep.Post, slot, (gate - ((Lead + 1) / 2), gate)) { IsFallback = true };

        foreach (var turn in Enumerable.Range(0, Market.Rotation(slot).Count))
        {
            var start = Times.TurnStart(slot, turn);
            bool MayClear() => start < Times.ClearDeadline(slot) && Market.CanBeCleared(slot);
            if (turn > 0)
            {
                // Failover: the next clearer gets the orders a turn before its own.
                yield return new(Duty.FailingOver, SlotStep.Bid, slot, (start - Times.TurnLength, nextGate))
                {
                    Turn = turn,
                    While = MayClear,
                };
            }

            yield return new(Duty.Clearing, SlotStep.Clear, slot, (start, nextGate))
            {
                Turn = turn,
                While = () => MayClear() || Market.Unposted is not null,
                Who = node => Market.TurnOf(node, slot) == turn,
                NeedsBlockTime = true,
            };
        }

        yield return new(Duty.Learning, SlotStep.Learn, slot, (gate, nextGate));
    }

    /// <summary>A slot's steps, in order, from its delivery until all that it owes is paid.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="withNextClearing">
    /// Whether the readings go to the second turn's clearer, which is the next slot's first and can settle them in the
    /// transaction that clears that slot.
    /// </param>
    public IEnumerable<ScheduledStep> Settlement(Slot slot, bool withNextClearing)
    {
        bool IsFinal() => Market.IsFinal(slot);
        bool IsUnsettled(int node) => Market.DueOf(node) <= slot;

        var (end, overdue) = (Times.End(slot), AfterEnd(slot, 3 * Grace));
        var clearers = Math.Max(1, Market.Rotation(slot).Count);
        yield return new(Duty.CollectingForReserve, SlotStep.Lodge, slot, (Times.Start(slot), end + Grace));
        for (var tried = 0; tried < Math.Min(clearers, ClearersTriedForReadings); tried++)
        {
            yield return new(Duty.Reporting, SlotStep.Report, slot, (end, overdue.From))
            {
                Turn = (tried + (withNextClearing ? 1 : 0)) % clearers,
                While = IsFinal,
                Who = IsUnsettled,
                IsFallback = tried > 0,
            };
        }

        yield return new(Duty.Settling, SlotStep.Settle, slot, AfterEnd(slot, Grace))
        {
            While = IsFinal,
            Who = node => (Market.TurnOf(node, slot) ?? Market.TurnOf(node, Market.OpenSlot)) is not null,
        };
        yield return new(Duty.Reporting, SlotStep.SettleAlone, slot, overdue) { While = IsFinal, Who = IsUnsettled };
        yield return new(Duty.Correcting, SlotStep.Correct, slot, AfterEnd(slot, 0))
        {
            Who = node => !Market.ProvisionalOf(node).IsEmpty,
        };
        yield return new(Duty.CollectingForReserve, SlotStep.Collect, slot, AfterEnd(slot, 0));
        yield return new(Duty.Withdrawing, SlotStep.Withdraw, slot, AfterEnd(slot, 0))
        {
            Who = node => Market.Claimants.Contains(node),
        };
    }

    /// <summary>
    /// A settled slot's steps in a market that shares. Its clearers take turns, as they do to clear. The last turn goes
    /// round all members, so that sharing needs no clearer.
    /// </summary>
    public IEnumerable<ScheduledStep> Sharing(Slot slot)
    {
        var clearers = Market.Rotation(slot).Count;
        foreach (var turn in Enumerable.Range(0, follower.Contracts.Sharing is null ? 0 : clearers + 1))
        {
            var delay = follower.Contracts.Sharing!.Window + (turn * Times.TurnLength);
            yield return new(Duty.Sharing, SlotStep.Share, slot, AfterEnd(slot, delay))
            {
                Turn = turn,
                While = () => Market.Unshared(slot).Count > 0,
                Who = node =>
                    turn < clearers ? Market.TurnOf(node, slot) == turn : node == slot.Number % Market.MemberCount,
            };
        }
    }

    public long DealingStart(DealStep step, Slot slot) => DealingPart(slot, (int)step);

    /// <summary>From this time nothing is asked or confirmed.</summary>
    public long DealingClose(Slot slot) => DealingPart(slot, DealingParts - 1);

    private long DealingPart(Slot slot, int part) =>
        Times.Gate(slot - 1) + ((Times.SlotLength - Lead) * part / DealingParts);

    /// <summary>Such a step covers earlier slots too, so it lasts until the next slot's can take over.</summary>
    private (long From, long Until) AfterEnd(Slot slot, long delay) =>
        (Times.End(slot) + delay, Market.IsFinal(slot + 1) ? Times.End(slot + 1) + delay : long.MaxValue);
}
