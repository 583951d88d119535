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
