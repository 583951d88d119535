using Exchange.Bindings;
using Exchange.Node.Chain;
using Exchange.Node.Storage;
using Exchange.Node.Telemetry;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Grpc.Core;

namespace Exchange.Node.Clearers;

/// <summary>
/// The role of a bonded node: it collects orders against receipts, clears its slots and settles readings.
/// </summary>
internal sealed class Clearer(Membership member, NodeStore store, Recovery recovery) : IAsyncDisposable
{
    private static readonly TimeSpan s_newcomerRefresh = TimeSpan.FromMilliseconds(250);

    private readonly PendingOrders _orders = new(store, member.Market.OpenSlot - 1);
    private readonly PendingReadings _readings = new(member.Follower);

    private MarketView Market => member.Market;

    /// <summary>Checks an order, stores it, and only then promises to include it.</summary>
    /// <exception cref="RpcException">It is refused.</exception>
    public async Task<(Signed<ReceiptMessage> Receipt, bool IsNew)> TakeAsync(
        Signed<OrderMessage> signed, CancellationToken cancellation)
    {
        var order = signed.Message;
        if (!Market.TakesPart(order.Participant, order.Slot))
        {
            // A newcomer may have seen its own admission first.
            await member.Follower.RefreshAsync(s_newcomerRefresh, cancellation);
        }

        var owner = MemberAt(order.Participant);
        if (signed.Signer(member.Contracts.Domain) != owner.Owner)
        {
            throw Messages.Refusal(StatusCode.Unauthenticated, "The order is not signed by that participant's owner.");
        }

        Require(order.Slot <= Market.OpenSlot + Limits.SlotsAhead, "That slot is not open yet.");
        Require(Market.CanBeCleared(order.Slot), "That slot is over.");
        Require(Market.TakesPart(order.Participant, order.Slot), "The account is not open in that slot.");
        Require(Market.Rotation(order.Slot).Contains(member.Number), "This node is no clearer in that slot.");
        Require(recovery.MaySign(order.Slot), "This node sits that slot out.");
        var isNew = await _orders.AcceptAsync(signed).WaitAsync(cancellation);
        NodeTelemetry.ReceiptsGiven.Add(isNew ? 1 : 0);
        return (member.Sign(new ReceiptMessage(order.Participant, order.Slot, order.Revision)), isNew);
    }

    /// <summary>Checks a reading and holds it for the next batch. Says whether it was new.</summary>
    /// <exception cref="RpcException">It is refused.</exception>
    public bool Take(Signed<ReadingMessage> signed)
    {
        var (participant, slot, _) = signed.Message;
        if (signed.Signer(member.Contracts.Domain) != Market.MeterIn(MemberAt(participant).Number, slot))
        {
            throw Messages.Refusal(
                StatusCode.Unauthenticated, "The reading is not signed by that participant's meter.");
        }

        Require(slot <= Market.OpenSlot + Limits.SlotsAhead, "That slot has not begun.");
        Require(
            Market.Rotation(slot).Contains(member.Number) || Market.Rotation(Market.OpenSlot).Contains(member.Number),
            "This node is no clearer.");
        return _readings.Accept(signed);
    }

    /// <summary>
    /// Clears a slot whose turn has come to this node, or finishes what another clearer left half posted.
    /// </summary>
    public async Task<bool> ClearAsync(Slot slot, CancellationToken cancellation)
    {
        var submission = new Submission(member, slot);
        await submission.FinishPostingAsync(cancellation);
        if (Market.CanBeCleared(slot) && slot < Market.OpenSlot && recovery.MaySign(slot))
        {
            var orders = _orders.Seal(slot)
                .Concat(Market.PostedOrders(slot))
                .GroupBy(order => order.Message.Participant)
                .Select(revisions => revisions.MaxBy(order => order.Message.Revision))
                .OrderBy(order => order.Message.Participant)
                .ToList();
            var readings = ReadingsBefore(slot);
            await submission.SubmitAsync(orders, readings, cancellation);
            NodeTelemetry.ReadingsSettled.Add(readings.Count(one => Market.DueOf(one.Message.Participant) >= slot));
            var turn = Market.TurnOf(member.Number, slot) ?? 0;
            NodeTelemetry.SlotsCleared.Add(1, NodeTelemetry.Tag("turn", turn));
            member.Log.Cleared(slot.Number, orders.Count, turn);
        }

        return Market.OutcomeOf(slot) is { Clearer: not null };
    }

    /// <summary>Settles the readings that it holds for this slot and earlier ones, and then corrections.</summary>
    public async Task<bool> SettleAsync(Slot last, CancellationToken cancellation)
    {
        if (_readings.Ready(last) is [_, ..] ready)
        {
            await member.SettleAsync(ready, cancellation);
            NodeTelemetry.ReadingsSettled.Add(ready.Count);
            member.Log.Settled(ready.Count);
        }

        if (_readings.TakeCorrections() is [_, ..] corrections)
        {
            await member.SettleAsync(corrections, cancellation);
            NodeTelemetry.ReadingsSettled.Add(corrections.Count);
            member.Log.SettledCorrections(corrections.Count);
        }

        // The book before the last stays, in case a reorganisation undoes its clearing.
        _orders.Release(Market.OpenSlot - 2);
        return true;
    }

    public ValueTask DisposeAsync() => _orders.DisposeAsync();

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw Messages.Refusal(StatusCode.FailedPrecondition, otherwise);
        }
    }

    /// <summary>The readings that can be settled in the transaction that clears the next slot.</summary>
    private List<Signed<ReadingMessage>> ReadingsBefore(Slot slot) => Market.Now >= Market.Schedule.Start(slot)
        ? _readings.Ready(slot - 1).FindAll(reading => reading.Message.Slot == slot - 1
            && Market.DueOf(reading.Message.Participant) == slot - 1)
        : [];

    private Peer MemberAt(int participant) =>
        Market.MemberAt(participant)
            ?? throw Messages.Refusal(StatusCode.Unauthenticated, "There is no such participant.");
}
