using Exchange.Bindings.Generated;
using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.ReservesAbi;

namespace Exchange.Bindings;

/// <summary>Pays for reserve after the event. <c>Reserves.sol</c> is its manual.</summary>
public sealed record ReservesContract : Contract
{
    /// <summary>Each revises two bills for up to 400,000 gas, and checks the links between the parties.</summary>
    private const int CallsPerTransaction = 24;

    public ReservesContract(ChainClient chain, Address address)
        : base("Reserves", chain, address)
    {
    }

    /// <param name="calls">Each with its provider's signature of <see cref="ReserveCallMessage.Offer"/>.</param>
    /// <returns>As many calls as they need, to be sent in order; none for none.</returns>
    public IEnumerable<ContractCall> Pay(IEnumerable<(Signed<ReserveCallMessage> Call, Signature Offer)> calls) =>
        calls.Chunk(CallsPerTransaction).Select(page => Call(new PayFunction([.. page.Select(Write)])));

    /// <summary>The calls that a transaction's data presents for payment, as <see cref="Pay"/> takes them.</summary>
    public IEnumerable<(Signed<ReserveCallMessage> Call, Signature Offer)> CallsIn(byte[] callData) =>
        CallData.Find(callData, (PayFunction pay) => pay.Calls.ConvertAll(Read)).SelectMany(calls => calls);

    /// <summary>Has the buyers' readings kept, which must be done before those settle. It needs version 2.</summary>
    internal IEnumerable<ContractCall> Lodge(IEnumerable<(Signed<ReserveCallMessage> Call, Signature Offer)> calls) =>
        calls.Chunk(CallsPerTransaction).Select(page => Call(new LodgeFunction([.. page.Select(Write)])));

    /// <summary>The part of a call that has been paid for. It needs version 2.</summary>
    internal async Task<Energy> AnsweredAsync(ReserveCallMessage call, CancellationToken cancellation) =>
        AsEnergy(await QueryAsync(new AnsweredOfFunction(call.StructHash().ToArray()), cancellation));

    private static (Signed<ReserveCallMessage> Call, Signature Offer) Read(ReserveCallStruct paid)
    {
        var call = new ReserveCall((int)paid.Buyer, (int)paid.Provider, new(paid.Energy), new(paid.Price));
        var message = new ReserveCallMessage(AsSlot(paid.Slot), call, (int)paid.Nonce);
        return (new(message, Structs.Read(paid.Call)), Structs.Read(paid.Offer));
    }

    private static ReserveCallStruct Write((Signed<ReserveCallMessage> Call, Signature Offer) paid)
    {
        var (slot, call, nonce) = paid.Call.Message;
        return new(
            call.Buyer,
            call.Provider,
            slot.Number,
            checked((int)call.Energy.WattHours),
            call.Price.Millionths,
            nonce,
            Structs.Write(paid.Offer),
            Structs.Write(paid.Call.Signature));
    }
}
