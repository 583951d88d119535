using Exchange.Bindings;
using Exchange.Bindings.Generated;
using Exchange.Node.Chain;
using Exchange.Node.Sites;
using Exchange.Node.Storage;
using Exchange.Node.Telemetry;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Threading;
using Grpc.Core;

namespace Exchange.Node.Trading;

/// <summary>A node's own side of the auction: from the site's outlook to an order, a receipt and an award.</summary>
internal sealed class Trader(Membership member, Journal journal, ISite? site, Recovery recovery)
{
    private readonly AsyncLock _exercising = new();
    private Slot _nextToLearn = journal.NextToLearn ?? default;
    private (Slot Slot, Award Award)? _dispatched;
    private Slot? _refusedClaim;
    private Slot? _explained;

    public TradeFeed Feed { get; } = new();

    private MarketView Market => member.Market;

    private bool HasAuction => member.Contracts.Rules.Mechanism != Mechanism.None;

    /// <summary>Exercises the options that it holds, by the same rule as a simulation.</summary>
    public async Task<bool> ExerciseAsync(Slot slot, CancellationToken cancellation)
    {
        if (site is not null && Market.OptionHolders(slot).Contains(member.Number))
        {
            var outlook = await site.ExpectAsync(slot, cancellation);
            await _exercising.RunAsync(ByDefaultAsync, cancellation);

            async Task ByDefaultAsync()
            {
                // The owner may have exercised by hand since the node last looked.
                await member.Follower.SyncAsync(cancellation);
                var peers = member.PeerTermsIn(slot, outlook.Peers);
                foreach (var (id, energy) in Market.ExercisesToMake(member.Number, slot, outlook.Net, peers))
                {
                    await member.SendAsync([member.Contracts.Forwards.Exercise(id, slot, energy)], cancellation);
                }
            }
        }

        return true;
    }

    /// <summary>Exercises as the owner says: before the node chooses, which it then leaves, or in its place.</summary>
    public Task ExerciseByHandAsync(int id, Slot slot, Energy energy, CancellationToken cancellation) =>
        _exercising.RunAsync(
            () => member.SendAsync([member.Contracts.Forwards.Exercise(id, slot, energy)], cancellation), cancellation);

    /// <summary>
    /// Signs the slot's order if it has not yet, and gets a receipt for it from the clearer of a turn.
    /// </summary>
    public async Task<bool> BidAsync(Slot slot, int turn, CancellationToken cancellation)
    {
        if (NeedsOrder(slot))
        {
            var outlook = await site!.ExpectAsync(slot, cancellation);
            var terms = Market.TermsOf(member.Number, slot);
            var limits = member.PeerTermsIn(slot, outlook.Peers).Limits(terms.Rate);
            journal.Bid(outlook, terms with { Rate = limits }, Sign);
        }

        var clearer = Market.ClearerOf(slot, turn);
        return Unassured(slot, clearer) is not { } order
            || (clearer is not null && await SendAsync(order, clearer, cancellation));
    }

    /// <summary>Whether there is nothing to sign for a slot, and nothing to send to a turn's clearer.</summary>
    public bool IsAssured(Slot slot, int turn) =>
        !NeedsOrder(slot) && Unassured(slot, Market.ClearerOf(slot, turn)) is null;

    /// <summary>
    /// Posts an order for which a turn's clearer gave no receipt, so that every clearer must take it.
    /// </summary>
    public async Task<bool> PostAsync(Slot slot, int turn, CancellationToken cancellation)
    {
        if (Unassured(slot, Market.ClearerOf(slot, turn)) is { } order)
        {
            await member.SendAsync([member.Contracts.Clearing.PostOrder(order.FromWire())], cancellation);
            NodeTelemetry.OrdersPosted.Add(1);
            member.Log.Posted(slot.Number);
        }

        return true;
    }

    /// <summary>Signs the owner's order for the open slot, in place of the strategy's.</summary>
    public Slot Replace(in Curve order)
    {
        var slot = Market.OpenSlot;
        if (!HasAuction)
        {
            throw new RefusedException("This market has no auction, so an order could not trade.");
        }

        if (!MayOrder(slot))
        {
            throw new RefusedException(Market.TakesPart(member.Number, slot)
                ? "The node has lost its database, and signs nothing for the next two slots."
                : "The account is not open. Make a deposit first.");
        }

        if (OrderScreen.Admit(new Book(), 0, order.Steps, default, Price.Zero) is Verdict.Crossed)
        {
            throw new BadInputException("The order bids as much as it asks.", "Keep every bid below every offer.");
        }

        journal.Replace(slot, order, Market.PostedOrder(member.Number, slot)?.Message.Revision ?? 0, Sign);
        return slot;
    }

    /// <summary>
    /// Takes in the awards of every slot up to this one that is final, and gives the site this one's.
    /// </summary>
    public async Task<bool> LearnAsync(Slot last, CancellationToken cancellation)
    {
        // The slot before is looked at again, in case a reorganisation has changed it.
        var first = Math.Max(Market.OldestKnownFor(member.Number).Number, _nextToLearn.Number - 1);
        for (var slot = new Slot(first); slot <= last && Market.AwardOf(member.Number, slot) is { } award; slot++)
        {
            await ClaimOmissionAsync(slot, cancellation);
            if (journal.Learn(slot, award))
            {
                Announce(slot, award);
            }

            _nextToLearn = slot + 1;
        }

        journal.Release(new Slot(Math.Min(_nextToLearn.Number, Market.DueOf(member.Number).Number) - Journal.Margin));
        recovery.Prune(_nextToLearn - 1, journal.OldestCall);
        if (Market.AwardOf(member.Number, last) is not { } latest)
        {
            return false;
        }

        if (site is not null && _dispatched != (last, latest) && Market.Now < Market.Schedule.End(last))
        {
            await site.DispatchAsync(last, latest, cancellation);
            _dispatched = (last, latest);
        }

        await ExplainVoidOrderAsync(last, cancellation);
        return true;
    }

    public List<V1.Trade> TradesFrom(Slot first) =>
    [
        .. journal.History(first)
            .Where(record => record.Award is { } award && IsTrade(award.FromWire()))
            .Select(record => new V1.Trade { Slot = record.Slot, Award = record.Award }),
    ];

    private static bool IsTrade(Award award) => award != default;

    private bool NeedsOrder(Slot slot) =>
        HasAuction && site is not null && journal[slot] is { Asked: false, Manual: false } && MayOrder(slot);

    private bool MayOrder(Slot slot) =>
        slot >= Market.OpenSlot && Market.TakesPart(member.Number, slot) && recovery.MaySign(slot);

    private Signed<OrderMessage> Sign(Slot slot, int revision, in Curve curve)
    {
        NodeTelemetry.OrdersSigned.Add(1);
        return member.Sign(new OrderMessage(member.Number, slot, revision, member.Entry.Carrier, curve));
    }

    /// <summary>The slot's order, unless the chain or that clearer is already bound to include it.</summary>
    private V1.Order? Unassured(Slot slot, Peer? clearer)
    {
        var record = journal[slot];
        return record.Order is { } order
            && !(Market.PostedOrder(member.Number, slot)?.Message.Revision >= order.Revision)
            && !record.Receipts.Any(held => held.Clearer == clearer?.Number && held.Receipt.Revision == order.Revision)
                ? order
                : null;
    }

    private async Task<bool> SendAsync(V1.Order order, Peer clearer, CancellationToken cancellation)
    {
        try
        {
            var receipt = await member.Peers.CallAsync(
                clearer,
                order,
                (channel, call) => new V1.Clearer.ClearerClient(channel).SubmitOrderAsync(order, call),
                cancellation);
            var signed = receipt.FromWire();
            if (signed.Message != new ReceiptMessage(order.Participant, new Slot(order.Slot), order.Revision)
                || signed.Signer(member.Contracts.Domain) != clearer.Owner)
            {
                throw Messages.Refusal(StatusCode.DataLoss, "Its receipt would not hold on the chain.");
            }

            journal.AddReceipt(clearer.Number, signed.ToWire(), commit: member.Options.Durable);
            member.Log.GotReceipt(order.Slot, clearer.Number, order.Revision);
            return true;
        }
        catch (RpcException error)
        {
            member.Log.NotTaken(order.Slot, clearer.Number, "order", error.Status.Detail);
            return false;
        }
    }

    private async Task ClaimOmissionAsync(Slot slot, CancellationToken cancellation)
    {
        if (Market.OutcomeOf(slot) is not { Clearer: { } clearer } outcome
            || journal[slot].Receipts.Where(held => held.Clearer == clearer)
                .MaxBy(held => held.Receipt.Revision) is not { } held
            || outcome.RevisionOf(member.Number) >= held.Receipt.Revision
            || outcome.Victims.Contains(member.Number)
            || slot == _refusedClaim)
        {
            return;
        }

        try
        {
            var claim = member.Contracts.Clearing.ProveOmission(held.Receipt.FromWire(), outcome.Pages);
            await member.SendAsync([claim], cancellation);
            NodeTelemetry.OmissionsClaimed.Add(1);
            member.Log.Claimed(slot.Number, clearer);
        }
        catch (RevertedException error) when (error.Is<AlreadyClaimedError>() || error.Is<NoOmissionError>())
        {
            // The claim of an earlier run was still on its way, or the contract does not pay this owner again.
            _refusedClaim = slot;
        }
    }

    private async Task ExplainVoidOrderAsync(Slot slot, CancellationToken cancellation)
    {
        if (slot != _explained
            && Market.OutcomeOf(slot) is { Facts.Cleared: { } cleared } outcome
            && outcome.OrderOf(member.Number) is { Verdict: not Verdict.Accepted } order)
        {
            _explained = slot;
            var cause = await VoidOrders.CauseAsync(member.Contracts, cleared, order, cancellation);
            member.Log.OrderVoid(slot.Number, cause.Describe(member.Entry.Terms.Name));
        }
    }

    private void Announce(Slot slot, Award award)
    {
        if (IsTrade(award))
        {
            NodeTelemetry.EnergyTraded.Add(
                (award.Bought + award.ContractBought).WattHours, NodeTelemetry.Tag("side", "buy"));
            NodeTelemetry.EnergyTraded.Add(
                (award.Sold + award.ContractSold).WattHours, NodeTelemetry.Tag("side", "sell"));
            member.Log.Awarded(slot.Number, award.Position.WattHours, award.Paid.Amount);
            Feed.Publish(new V1.Trade { Slot = slot.Number, Award = award.ToWire() });
        }
    }
}
