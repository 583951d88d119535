using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>
/// A provider's price for reserve that one buyer may call in one slot, signed by the provider's owner.
/// </summary>
public readonly record struct ReserveOfferMessage(int Provider, int Buyer, Slot Slot, Price Price) : IMessage
{
    private static readonly Hash s_type = Hash.Keccak(
        "ReserveOffer(uint32 provider,uint32 buyer,uint32 slot,int64 price)");

    public Hash StructHash() => StructHasher.OfIntegers(s_type, Provider, Buyer, Slot.Number, Price.Millionths);
}

/// <summary>
/// A call for reserve, signed by the buyer's owner. The nonce tells apart two that are otherwise the same.
/// </summary>
public readonly record struct ReserveCallMessage(Slot Slot, ReserveCall Call, int Nonce) : IMessage
{
    private static readonly Hash s_type =
        Hash.Keccak("ReserveCall(uint32 buyer,uint32 provider,uint32 slot,int32 energy,int64 price,uint32 nonce)");

    /// <summary>The offer that it takes up.</summary>
    public ReserveOfferMessage Offer => new(Call.Provider, Call.Buyer, Slot, Call.Price);

    public Hash StructHash() => StructHasher.OfIntegers(
        s_type, Call.Buyer, Call.Provider, Slot.Number, Call.Energy.WattHours, Call.Price.Millionths, (uint)Nonce);
}
