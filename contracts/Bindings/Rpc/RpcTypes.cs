using Nethereum.Hex.HexTypes;
using Dto = Nethereum.RPC.Eth.DTOs;

namespace Exchange.Bindings;

/// <summary>Nethereum's JSON-RPC objects, which hold hexadecimal text, to and from this library's records.</summary>
internal static class RpcTypes
{
    /// <summary>The block of that number, or with null the latest.</summary>
    public static Dto.BlockParameter BlockAt(long? number) =>
        number is { } known ? new(new HexBigInteger(known)) : Dto.BlockParameter.CreateLatest();

    public static Dto.CallInput ToInput(this ContractCall call, Address? from) => new()
    {
        From = from?.ToHex(),
        To = call.To?.ToHex(),
        Data = Hex.Encode(call.Data),
        Value = call.Value.IsZero ? null : new(call.Value),
        Gas = call.Gas is { } gas ? new(gas) : null,
    };

    public static object[] TopicsInHex(this Log log) => [.. log.Topics.Select(topic => topic.ToString())];

    public static Block Read(Dto.Block block) => new(
        (long)block.Number.Value,
        Hash.Parse(block.BlockHash),
        (long)block.Timestamp.Value,
        block.BaseFeePerGas?.Value ?? 0,
        (long)block.GasLimit.Value);

    public static ContractCall Read(Dto.Transaction transaction) =>
        new(OptionalAddress(transaction.To), Hex.Decode(transaction.Input));

    public static TransactionReceipt Read(Dto.TransactionReceipt receipt) => new(
        Hash.Parse(receipt.TransactionHash),
        (long)receipt.BlockNumber.Value,
        receipt.Status.Value == 1,
        (long)receipt.GasUsed.Value,
        OptionalAddress(receipt.ContractAddress),
        [.. receipt.Logs.Select(Read)]);

    public static Log Read(Dto.FilterLog log) => new(
        OptionalAddress(log.Address) ?? Address.Zero,
        [.. log.Topics.Select(topic => Hash.Parse($"{topic}"))],
        Hex.Decode(log.Data),
        (long)log.BlockNumber.Value,
        Hash.Parse(log.TransactionHash),
        (int)log.LogIndex.Value);

    private static Address? OptionalAddress(string? hex) => hex is null ? null : Address.FromHex(hex);
}
