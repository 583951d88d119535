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
    // Bids have the even kinds. One test of a bit spares the auction a branch that it could not predict.
    public bool Buys => ((int)Kind & 1) == 0;
}
