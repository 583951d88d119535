using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>What one participant's meter measured in one slot, signed by the meter's key.</summary>
public readonly record struct ReadingMessage(int Participant, Slot Slot, Reading Reading) : IMessage
{
    private static readonly Hash s_type = Hash.Keccak(
        "Reading(uint32 participant,uint32 slot,int32 net,int32 outage,uint32 outageSeconds,int32 reserve)");

    private static readonly Hash s_estimateType = Hash.Keccak(
        "Estimate(uint32 participant,uint32 slot,int32 net,int32 outage,uint32 outageSeconds,int32 reserve)");

    /// <summary>
    /// Whether it is signed as an estimate, which a measured reading can replace. Packed readings do not show this,
    /// so only the signature tells. A market of version 1 takes no estimates.
    /// </summary>
    public bool IsEstimate { get; init; }

    public Hash StructHash() => StructHasher.OfIntegers(
        IsEstimate ? s_estimateType : s_type,
        Participant,
        Slot.Number,
        Reading.Net.WattHours,
        Reading.Outage.WattHours,
        Reading.OutageSeconds,
        Reading.Reserve.WattHours);
}
