namespace Exchange.Rules;

/// <summary>A member as the registry holds it, keys aside. Its number is its place in the registry.</summary>
/// <param name="Name">What people call it.</param>
/// <param name="Zone">The number of its zone.</param>
/// <param name="Tariff">The number of its tariff.</param>
public sealed record Participant(string Name, int Zone = 0, int Tariff = 0)
{
    public const int LowestTier = 3;

    /// <summary>Its priority in an emergency, from 1 (highest) to 3; 0 if it may not declare one.</summary>
    public int Tier { get; init; }

    /// <summary>The most that it may claim in one slot of an emergency.</summary>
    public Energy EmergencyLimit { get; init; }

    /// <summary>The most that it may take from its peers in one slot, and the most that it may give.</summary>
    public Energy ConnectionLimit { get; init; } = Energy.SlotLimit;

    /// <summary>What the operator pays it each day for keeping a reserve for emergencies.</summary>
    public Money StandbyPerDay { get; init; }

    /// <summary>What a missing reading is taken to be, in the direction that costs more.</summary>
    public Energy DefaultReading { get; init; }

    /// <summary>The most that its connection is taken to carry in a slot, where a reading cannot be trusted.</summary>
    internal Energy Capacity => Energy.Max(ConnectionLimit, DefaultReading);
}
