namespace Exchange.Rules;

public enum Mechanism : byte
{
    Uniform,
    PayAsAsk,
    Pool,

    /// <summary>No auction: nodes place no orders, and nothing would trade if they did.</summary>
    None,
}

public enum TieRule : byte
{
    ProRata,
    Equal,
}

public enum PoolService : byte
{
    Shared,
    Whole,
}

/// <summary>What a market fixes when it is deployed.</summary>
public sealed record MarketRules
{
    internal const int LatestVersion = 2;

    /// <summary>
    /// The version of the contracts whose rules hold: 2, or 1 in a market that was deployed with those.
    /// </summary>
    public int Version { get; internal init; } = LatestVersion;

    public Mechanism Mechanism { get; init; }

    public TieRule Ties { get; init; }

    /// <summary>The price of every emergency bid, fees included.</summary>
    public Price EmergencyCap { get; init; } = new(1_000_000);

    /// <summary>The pool's price, or null for midway between the import and export prices of tariff 0.</summary>
    public Price? PoolPrice { get; init; }

    public PoolService PoolService { get; init; }

    /// <summary>With the slot's number, the source of everything random in the market.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>How long a slot delivers for, which may differ from its length on the chain.</summary>
    public int SlotSeconds { get; init; } = 3600;
}
