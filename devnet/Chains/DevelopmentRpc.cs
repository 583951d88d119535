using System.Numerics;
using System.Text.Json;
using Exchange.Bindings;
using Nethereum.Hex.HexTypes;

namespace Exchange.Devnet.Chains;

/// <summary>
/// The methods that only a development chain has, for which Nethereum has no typed requests. Anvil answers to
/// Hardhat's names too.
/// </summary>
internal sealed class DevelopmentRpc(ChainClient chain)
{
    /// <summary>Mines a block with this Unix time.</summary>
    public Task MineAsync(long time, CancellationToken cancellation) =>
        chain.RequestAsync("evm_mine", [time], cancellation);

    public Task SetTimeAsync(long time, CancellationToken cancellation) =>
        chain.RequestAsync("evm_setTime", [time], cancellation);

    /// <summary>Gives each block the time of the one before, unless it is mined with a time of its own.</summary>
    public Task StopClockAsync(CancellationToken cancellation) =>
        chain.RequestAsync("anvil_setBlockTimestampInterval", [0], cancellation);

    public Task SetBalanceAsync(Address account, BigInteger wei, CancellationToken cancellation) =>
        chain.RequestAsync("hardhat_setBalance", [account, new HexBigInteger(wei)], cancellation);

    public Task RemoveCodeAsync(Address contract, CancellationToken cancellation) =>
        chain.RequestAsync("anvil_setCode", [contract, "0x"], cancellation);

    public Task StopLoggingAsync(CancellationToken cancellation) =>
        chain.RequestAsync("hardhat_setLoggingEnabled", [false], cancellation);

    /// <summary>Writes the chain's state to a stream, as one JSON string.</summary>
    public Task DumpStateAsync(Stream target, CancellationToken cancellation) =>
        chain.CopyStringAsync("anvil_dumpState", target, cancellation);

    public Task LoadStateAsync(JsonElement state, CancellationToken cancellation) =>
        chain.RequestAsync("anvil_loadState", [state], cancellation);
}
