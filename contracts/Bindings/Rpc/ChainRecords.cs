using System.Numerics;

namespace Exchange.Bindings;

/// <summary>A call of a contract, or with no <paramref name="To"/> its creation.</summary>
public sealed record ContractCall(Address? To, byte[] Data)
{
    /// <summary>The most gas that one transaction may use (EIP-7825).</summary>
    public const long GasCap = 16_777_216;

    /// <summary>The chain's own coin that goes with it, in wei.</summary>
    public BigInteger Value { get; init; }

    /// <summary>Its gas limit, or null to leave that to the sender.</summary>
    public long? Gas { get; init; }

    public static ContractCall Transfer(Address to, BigInteger wei) => new(to, []) { Value = wei };
}

/// <summary>A block's header. Its time is in Unix seconds.</summary>
public sealed record Block(long Number, Hash Hash, long Time, BigInteger BaseFee, long GasLimit);

/// <summary>An event as the chain holds it. <paramref name="Index"/> counts within the block.</summary>
public sealed record Log(Address Address, Hash[] Topics, byte[] Data, long Block, Hash Transaction, int Index)
{
    /// <summary>Its transaction's data, if it comes from a <see cref="LogArchive"/>.</summary>
    public byte[]? CallData { get; init; }
}

public sealed record TransactionReceipt(
    Hash Transaction, long Block, bool Succeeded, long GasUsed, Address? Created, IReadOnlyList<Log> Logs);

/// <summary>What a transaction offers for each unit of gas, in wei (EIP-1559).</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct GasPrice(BigInteger Max, BigInteger Tip);
