using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>A clearer's promise to include an order, signed by the clearer's owner key.</summary>
public readonly record struct ReceiptMessage(int Participant, Slot Slot, int Revision) : IMessage
{
    private static readonly Hash s_type = Hash.Keccak("Receipt(uint32 participant,uint32 slot,uint16 revision)");

    public Hash StructHash() => StructHasher.OfIntegers(s_type, Participant, Slot.Number, Revision);
}
