namespace Exchange.Devnet.Chains;

internal enum ChainKind
{
    Anvil,
    Hardhat,
}

internal sealed record ChainOptions
{
    public ChainKind Kind { get; init; }

    /// <summary>The port on the loopback address; 0 takes a free one.</summary>
    public int Port { get; init; }

    /// <summary>A file of <see cref="LocalChain.SaveAsync"/> to resume from, if it exists.</summary>
    public string? StateFile { get; init; }

    /// <summary>
    /// Makes Anvil mine at this interval on the real clock, like a public chain. By default each transaction is mined
    /// at once, and time stands still until it is moved.
    /// </summary>
    public TimeSpan? BlockTime { get; init; }
}
