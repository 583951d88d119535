using Exchange.Rules;

namespace Exchange.Node.Scheduling;

/// <summary>On a node's own clock the duties run side by side, so a silent site or peer holds up only one.</summary>
internal enum Duty
{
    Dealing,
    Bidding,
    FailingOver,
    Clearing,
    Learning,
    Reporting,
    Settling,
    Correcting,
    Sharing,
    CollectingForReserve,
    Withdrawing,
}

/// <summary>One entry of the <see cref="SlotSchedule"/>.</summary>
/// <param name="Duty">The duty that the step belongs to.</param>
/// <param name="Step">A <see cref="Control.SlotStep"/> or a <see cref="Tenders.DealStep"/>.</param>
/// <param name="Slot">The slot that the step is for.</param>
/// <param name="Window">From which chain time the step is due, and from which it is over.</param>
internal sealed record ScheduledStep(Duty Duty, Enum Step, Slot Slot, (long From, long Until) Window)
{
    /// <summary>Whose turn among the slot's clearers is meant.</summary>
    public int Turn { get; init; }

    /// <summary>What the chain must show for the step to be needed.</summary>
    public Func<bool> While { get; init; } = () => true;

    /// <summary>Whether a participant's node takes the step.</summary>
    public Func<int, bool> Who { get; init; } = _ => true;

    /// <summary>Whether the step is only for the nodes that fell short of the step before.</summary>
    public bool IsFallback { get; init; }

    /// <summary>
    /// Whether the contract refuses the step before its window. Other windows only leave time for slower nodes, so a
    /// driven clock does not wait for them.
    /// </summary>
    public bool NeedsBlockTime { get; init; }

    public bool IsDueAt(long time) => Window.From <= time && time < Window.Until && While();
}
