using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>Pays for reserve after the event. <c>Reserves.sol</c> is its manual.</summary>
public sealed record ReservesContract : Contract
{
    private const int CallsPerTransaction = 150;

    public ReservesContract(ChainClient chain, Address address)
        : base("Reserves", chain, address)
    {
    }

    /// <param name="calls">Each with its provider's signature of <see cref="ReserveCallMessage.Offer"/>.</param>
    /// <returns>As many calls as they need, to be sent in order; none for none.</returns>
    public IEnumerable<ContractCall> Pay(IEnumerable<(Signed<ReserveCallMessage> Call, Signature Offer)> calls) =>
        calls.Chunk(CallsPerTransaction).Select(page => Call("pay", page.Select(paid => Write(paid.Call, paid.Offer))));

    /// <summary>The calls that a transaction's data presents for payment, as <see cref="Pay"/> takes them.</summary>
    public IEnumerable<(Signed<ReserveCallMessage> Call, Signature Offer)> CallsIn(byte[] callData) =>
        ReadCalls("pay", callData, call => call["calls"].Items.Select(Read).ToList()).SelectMany(calls => calls);

    private static (Signed<ReserveCallMessage> Call, Signature Offer) Read(AbiValue one)
    {
        var call = new ReserveCall(one["buyer"].Count, one["provider"].Count, one["energy"].Energy, one["price"].Price);
        var message = new ReserveCallMessage(one["slot"].Slot, call, one["nonce"].Count);
        return (new(message, Structs.ReadSignature(one["call"])), Structs.ReadSignature(one["offer"]));
    }

    private static object Write(Signed<ReserveCallMessage> signed, Signature offer)
    {
        var (slot, call, nonce) = signed.Message;
        return (
            call.Buyer,
            call.Provider,
            slot,
            call.Energy,
            call.Price,
            nonce,
            Structs.Write(offer),
            Structs.Write(signed.Signature));
    }
}
