namespace Exchange.Simulator.Results;

/// <summary>Sees every slot once it is settled: a file writer, the report's recorder, a dashboard.</summary>
public interface ISlotObserver
{
    /// <summary>Called in slot order. The record is refilled for the next slot, so copy what must last.</summary>
    void Observe(SlotRecord record);
}
