using Exchange.Rules;

namespace Exchange.Simulator.Loop;

/// <summary>How a <see cref="Simulation"/> is driven. The defaults suit <c>simulate</c> and <c>run</c>.</summary>
public sealed record SimulationOptions
{
    /// <summary>How many threads may share a slot. The result is the same for any number.</summary>
    public int Threads { get; init; } = Math.Min(Environment.ProcessorCount, 8);

    /// <summary>
    /// Whether the market may hold members and contracts that the scenario does not, as a lasting devnet does. Trades
    /// then need not sum to zero over the scenario's participants, and the oracle reports every slot.
    /// </summary>
    public bool OpenMarket { get; init; }

    /// <summary>Whether the market has a participant in an emergency in a slot, which its owner may declare.</summary>
    public Func<int, Slot, bool>? InEmergency { get; init; }

    /// <summary>Sites that replace the simulated ones, by participant number.</summary>
    public IReadOnlyDictionary<int, IRealSite> RealSites { get; init; } = new Dictionary<int, IRealSite>();
}
