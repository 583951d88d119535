using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>
/// One participant's curve for one slot, signed by its owner. A higher revision replaces a lower one.
/// </summary>
/// <param name="Participant">Its number in the registry.</param>
/// <param name="Slot">The slot of delivery.</param>
/// <param name="Revision">From 0 to 65,535.</param>
/// <param name="Carrier">What it trades.</param>
/// <param name="Steps">The curve, as <see cref="PackedSteps"/> writes it.</param>
public sealed record OrderMessage(int Participant, Slot Slot, int Revision, Carrier Carrier, byte[] Steps) : IMessage
{
    private static readonly Hash s_type =
        Hash.Keccak("Order(uint32 participant,uint32 slot,uint16 revision,uint8 carrier,bytes steps)");

    public OrderMessage(int participant, Slot slot, int revision, Carrier carrier, in Curve curve)
        : this(participant, slot, revision, carrier, PackedSteps.Pack(curve))
    {
    }

    /// <returns>False if the steps are malformed, out of order or beyond the limits.</returns>
    public bool TryGetCurve(out Curve curve) => PackedSteps.TryUnpack(Steps, out curve);

    public Hash StructHash()
    {
        var hasher = new StructHasher(stackalloc byte[StructHasher.BufferSize], s_type);
        hasher.Add(Participant);
        hasher.Add(Slot.Number);
        hasher.Add(Revision);
        hasher.Add((int)Carrier);
        hasher.Add(Hash.Keccak(Steps));
        return hasher.Finish();
    }

    public bool Equals(OrderMessage? other) =>
        other is not null
        && (Participant, Slot, Revision, Carrier) == (other.Participant, other.Slot, other.Revision, other.Carrier)
        && Steps.AsSpan().SequenceEqual(other.Steps);

    public override int GetHashCode() => HashCode.Combine(Participant, Slot, Revision);
}
