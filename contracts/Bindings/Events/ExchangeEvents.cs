using Exchange.Rules;

namespace Exchange.Bindings.Events;

// Clearing names the slot that was being cleared when the account changed. That slot's funds check ignores the change.
public sealed record Opened(int Participant, Slot First) : MarketEvent;

public sealed record Deposited(int Participant, Money Amount, Slot? Clearing) : MarketEvent;

public sealed record WithdrawalRequested(int Participant, Money Amount, Slot After, Slot? Clearing) : MarketEvent;

public sealed record Withdrawn(int Participant, Money Amount, Money Repaid, Slot? Clearing) : MarketEvent;

public sealed record Leaving(int Participant, Slot Until) : MarketEvent;

/// <summary>The operator ends an account. <see cref="Leaving"/> follows.</summary>
public sealed record Expelled(int Participant, Slot Until) : MarketEvent;

public sealed record HouseDeposited(Address House, Money Amount) : MarketEvent;

public sealed record HouseWithdrawn(Address House, Money Amount) : MarketEvent;

public sealed record Settled(Slot Slot, bool ByDefault, Slot? Clearing, IReadOnlyList<SettledLine> Lines) : MarketEvent;

public sealed record ReadingSkipped(Slot Slot, int Participant, SkipReason Reason) : MarketEvent;

public enum SkipReason : byte
{
    BadSignature,

    /// <summary>Already settled, an earlier one is still missing, or the account is not open in that slot.</summary>
    NotDue,

    /// <summary>It would have replaced a default or an estimate, but the correction window has closed.</summary>
    WindowClosed,
}
