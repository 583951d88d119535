namespace Exchange.Rules;

public enum StepKind : byte
{
    Buy,
    Sell,

    /// <summary>A bid at the emergency cap, whatever its price. It counts only in a declared emergency.</summary>
    EmergencyBuy,

    /// <summary>An offer to emergencies only.</summary>
    Reserve,
}

/// <summary>
/// An offer to trade any amount up to <paramref name="Energy"/> at <paramref name="Price"/> or better.
/// </summary>
public readonly record struct Step(StepKind Kind, Energy Energy, Price Price)
{
    public bool Buys => Kind is StepKind.Buy or StepKind.EmergencyBuy;
}
