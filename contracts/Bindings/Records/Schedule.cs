using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>When things happen, in the chain's seconds, as <c>SlotClock.sol</c> has it.</summary>
/// <param name="Origin">The Unix time at which slot 0 starts.</param>
/// <param name="SlotLength">A slot's length on the chain, which may differ from the time that it delivers for.</param>
/// <param name="GateOffset">Orders close this long after the slot's start; negative if before it.</param>
/// <param name="TurnLength">A further clearer may step in each time that this much has passed since the gate.</param>
/// <param name="ClearWindow">A slot not cleared this long after its gate settles at the tariffs.</param>
/// <param name="ReadingWindow">A reading missing this long after the slot's end may be replaced by the default.</param>
/// <param name="NoticeSlots">How many slots ahead a rate, a link's fee or a new meter key must be announced.</param>
public sealed record Schedule(
    long Origin,
    int SlotLength,
    int GateOffset,
    int TurnLength,
    int ClearWindow,
    int ReadingWindow,
    int NoticeSlots = 0)
{
    /// <summary>How long a clearer collects readings. After five graces they would hold up the next orders.</summary>
    internal int Grace => Math.Max(1, Math.Min(TurnLength, (SlotLength + GateOffset) / 5));

    /// <summary>
    /// The usual time from a slot's end until its sharing closes. After three graces a node settles its own reading.
    /// </summary>
    internal int SharingWindow => 4 * Grace;

    public long Start(Slot slot) => Origin + ((long)slot.Number * SlotLength);

    public long End(Slot slot) => Start(slot + 1);

    public long Gate(Slot slot) => Start(slot) + GateOffset;

    /// <summary>From when the clearer whose turn this is, counted from 0, may clear the slot.</summary>
    public long TurnStart(Slot slot, int turn) => Gate(slot) + ((long)turn * TurnLength);

    public long ClearDeadline(Slot slot) => Gate(slot) + ClearWindow;

    public long ReadingDeadline(Slot slot) => End(slot) + ReadingWindow;

    /// <summary>The first slot whose gate has not passed at a time.</summary>
    public Slot OpenSlot(long time) => new(time < Gate(default) ? 0 : (int)((time - Gate(default)) / SlotLength) + 1);
}
