using Exchange.Bindings;
using Exchange.Node.Strategies;
using Exchange.Node.Tenders;
using Exchange.Rules;

namespace Exchange.Node.Control;

/// <summary>The steps of a slot. Each can safely be taken again.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum SlotStep
{
    /// <summary>Before the gate: exercise the options that the node holds.</summary>
    Prepare,

    /// <summary>
    /// Sign an order and send it to a turn's clearer. Done when it has a receipt, or nothing to send.
    /// </summary>
    Bid,

    /// <summary>Before the gate: put an order with no receipt from a turn's clearer straight on the chain.</summary>
    Post,

    /// <summary>As a clearer, in its turn: solve the auction and submit it. Done when the slot is cleared.</summary>
    Clear,

    /// <summary>Pass the award to the strategy, the site and the stream, and claim for an omitted order.</summary>
    Learn,

    /// <summary>After the slot: send the meter's reading to a turn's clearer. Done when that holds it.</summary>
    Report,

    /// <summary>Put the readings that the node holds on the chain.</summary>
    Settle,

    /// <summary>Claim a withdrawal that the owner asked for, once its slot has settled.</summary>
    Withdraw,

    /// <summary>Have the calls on its reserve paid. The request's turn is the last nonce to include.</summary>
    Collect,

    /// <summary>Put its own readings on the chain, if no clearer has, or the default once that is due.</summary>
    SettleAlone,

    /// <summary>Replace the defaults and estimates for which the node now has a better reading.</summary>
    Correct,

    /// <summary>As a clearer, once sharing has closed: submit the allotments.</summary>
    Share,

    /// <summary>Before the buyers' readings: put the calls on its reserve on the chain.</summary>
    Lodge,
}

/// <summary>What an owner can have its node do, in this process or over gRPC.</summary>
public interface INode
{
    /// <summary>
    /// Replaces the node's own order for the next slot, and says which that is once it is sure to count.
    /// </summary>
    Task<Slot> PlaceOrderAsync(Curve order, CancellationToken cancellation);

    /// <param name="settings">How to bid from now on.</param>
    /// <param name="afresh">Whether to forget what was learnt even if the settings are the same.</param>
    /// <param name="cancellation">Gives up.</param>
    Task SetStrategyAsync(StrategySettings settings, bool afresh, CancellationToken cancellation);

    /// <summary>Signs terms that the owner has agreed with another member, given their EIP-712 struct hash.</summary>
    Task<Signature> SignTermsAsync(Hash structHash, CancellationToken cancellation);

    /// <summary>Takes a step of tenders, lots or hedges, once it has seen a block. Only a driven node does.</summary>
    Task<TurnReport> DealAsync(Turn turn, long block, CancellationToken cancellation);

    /// <summary>Signs an offer of reserve and sends it. Says whether the buyer's node holds it.</summary>
    Task<bool> OfferReserveAsync(Slot slot, int buyer, Price price, CancellationToken cancellation);

    /// <summary>
    /// Signs a call on an offer that it holds and sends it. Says whether the provider's node stored it.
    /// </summary>
    Task<bool> CallReserveAsync(ReserveCallMessage message, CancellationToken cancellation);

    /// <summary>Takes one step of a slot. Only a node with <see cref="NodeClock.Driven"/> accepts this.</summary>
    Task<StepResult> TakeStepAsync(StepRequest request, CancellationToken cancellation);
}

/// <param name="Step">What to do.</param>
/// <param name="Slot">For which slot.</param>
/// <param name="Turn">Whose turn among the slot's clearers is meant.</param>
/// <param name="Block">The block that the node must have seen first.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct StepRequest(SlotStep Step, Slot Slot, int Turn = 0, long Block = 0);

/// <param name="Done">Whether the step reached its aim.</param>
/// <param name="Transactions">How many transactions it sent.</param>
/// <param name="GasUsed">What they used.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct StepResult(bool Done, long Transactions, long GasUsed);
