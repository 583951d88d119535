using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>The standard calls of any EVM chain. One client serves any number of threads and nodes.</summary>
/// <param name="url">The chain's JSON-RPC address.</param>
/// <param name="patience">How long a request keeps trying through an outage; 30 seconds by default.</param>
public sealed class ChainClient(Uri url, TimeSpan? patience = null) : IDisposable
{
    /// <summary>The blocks asked for at once. A server that wants fewer gets half as many until it accepts.</summary>
    private const long LogPage = 2000;

    /// <summary>
    /// Any chain still has so many blocks, so a reader that follows its head never opens the archive.
    /// </summary>
    private const long RecentBlocks = 256;

    private readonly JsonRpc _rpc = new(url, patience ?? TimeSpan.FromSeconds(30));
    private long _chainId;

    public Uri Url { get; } = url;

    /// <summary>Where the logs are that a local chain has dropped from its memory.</summary>
    public LogArchive? Archive { get; init; }

    /// <exception cref="BadInputException">The text is no HTTP address.</exception>
    public static Uri ParseUrl(string text, string place = "--rpc") =>
        Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new BadInputException("That is not an HTTP address.", "Write it as http://127.0.0.1:8545.", place);

    public Task<JsonElement> RequestAsync(string method, object?[] parameters, CancellationToken cancellation) =>
        _rpc.RequestAsync(method, parameters, cancellation);

    /// <summary>Writes the result of a method without parameters, which must be a JSON string, to a stream.</summary>
    public Task CopyStringAsync(string method, Stream target, CancellationToken cancellation) =>
        _rpc.CopyStringAsync(method, target, cancellation);

    public async ValueTask<long> ChainIdAsync(CancellationToken cancellation) =>
        _chainId != 0 ? _chainId : _chainId = (long)await NumberAsync("eth_chainId", [], cancellation);

    public async Task<long> BlockNumberAsync(CancellationToken cancellation) =>
        (long)await NumberAsync("eth_blockNumber", [], cancellation);

    public Task<Block> LatestBlockAsync(CancellationToken cancellation) => BlockAsync(null, cancellation);

    /// <summary>The block of that number, or with null the latest.</summary>
    public async Task<Block> BlockAsync(long? number, CancellationToken cancellation)
    {
        var block = await RequestAsync("eth_getBlockByNumber", [Tag(number), false], cancellation);
        return block.ValueKind == JsonValueKind.Null
            ? throw new ChainRefusedException($"it has no block {number}.")
            : new Block(
                Whole(block, "number"),
                HashIn(block, "hash"),
                Whole(block, "timestamp"),
                block.TryGetProperty("baseFeePerGas", out var baseFee) ? Quantity.Decode(baseFee) : 0,
                Whole(block, "gasLimit"));
    }

    /// <summary>An account's balance of the chain's own coin, in wei.</summary>
    public Task<BigInteger> BalanceAsync(Address account, CancellationToken cancellation) =>
        NumberAsync("eth_getBalance", [account, "latest"], cancellation);

    /// <summary>
    /// The number of an account's transactions that are mined, or with <paramref name="pending"/> sent.
    /// </summary>
    public async Task<long> NonceAsync(Address account, bool pending, CancellationToken cancellation) =>
        (long)await NumberAsync("eth_getTransactionCount", [account, pending ? "pending" : "latest"], cancellation);

    public async Task<byte[]> CodeAsync(Address contract, long? block, CancellationToken cancellation) =>
        Bytes(await RequestAsync("eth_getCode", [contract, Tag(block)], cancellation));

    /// <summary>A price that stays good while the base fee doubles.</summary>
    public async Task<GasPrice> GasPriceAsync(CancellationToken cancellation)
    {
        var baseFee = (await LatestBlockAsync(cancellation)).BaseFee;
        BigInteger tip;
        try
        {
            tip = await NumberAsync("eth_maxPriorityFeePerGas", [], cancellation);
        }
        catch (ChainRefusedException)
        {
            tip = BigInteger.Max(await NumberAsync("eth_gasPrice", [], cancellation) - baseFee, 0);
        }

        return new GasPrice((2 * baseFee) + tip, tip);
    }

    /// <summary>Runs a call without a transaction, on the state after <paramref name="block"/> or the latest.</summary>
    /// <exception cref="RevertedException">The contract refuses it.</exception>
    public async Task<byte[]> CallAsync(
        ContractCall call, Address? from, long? block, CancellationToken cancellation) =>
        Bytes(await RequestAsync("eth_call", [Describe(call, from), Tag(block)], cancellation));

    /// <exception cref="RevertedException">The contract refuses it.</exception>
    public async Task<long> EstimateGasAsync(ContractCall call, Address from, CancellationToken cancellation) =>
        (long)await NumberAsync("eth_estimateGas", [Describe(call, from)], cancellation);

    public Task BroadcastAsync(byte[] transaction, CancellationToken cancellation) =>
        RequestAsync("eth_sendRawTransaction", [Hex.Encode(transaction)], cancellation);

    /// <returns>Null until the transaction is mined.</returns>
    public async Task<TransactionReceipt?> ReceiptAsync(Hash transaction, CancellationToken cancellation)
    {
        var receipt = await RequestAsync("eth_getTransactionReceipt", [transaction.ToString()], cancellation);
        return receipt.ValueKind == JsonValueKind.Null
            ? null
            : new TransactionReceipt(
                transaction,
                Whole(receipt, "blockNumber"),
                Whole(receipt, "status") == 1,
                Whole(receipt, "gasUsed"),
                AddressIn(receipt, "contractAddress"),
                [.. receipt.GetProperty("logs").EnumerateArray().Select(ReadLog)]);
    }

    /// <summary>What a transaction called, mined or not; null if the server does not know it.</summary>
    public async Task<ContractCall?> TransactionAsync(Hash transaction, CancellationToken cancellation)
    {
        var found = await RequestAsync("eth_getTransactionByHash", [transaction.ToString()], cancellation);
        return found.ValueKind == JsonValueKind.Null
            ? null
            : new ContractCall(AddressIn(found, "to"), Bytes(found.GetProperty("input")));
    }

    /// <summary>The logs of some contracts from one block to another, both included, in the chain's order.</summary>
    /// <param name="contracts">Whose logs; none for everyone's.</param>
    /// <param name="subject">What the first indexed field must be; null for any.</param>
    /// <param name="first">The first block.</param>
    /// <param name="last">The last block.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public async IAsyncEnumerable<Log> LogsAsync(
        IReadOnlyList<Address> contracts,
        Hash? subject,
        long first,
        long last,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (var (lastBlock, logs) in Archive is not null && last - first > RecentBlocks ? Archive.Pages() : [])
        {
            var inRange = logs.Where(log => log.Block >= first && log.Block <= last);
            foreach (var log in inRange.Where(log => Matches(log, contracts, subject)))
            {
                yield return log;
            }

            first = Math.Max(first, lastBlock + 1);
        }

        string?[] topics = subject is null ? [] : [null, subject.ToString()];
        var page = LogPage;
        while (first <= last)
        {
            var end = Math.Min(last, first + page - 1);
            JsonElement logs;
            try
            {
                var filter = new { address = contracts, topics, fromBlock = Tag(first), toBlock = Tag(end) };
                logs = await RequestAsync("eth_getLogs", [filter], cancellation);
            }
            catch (ChainRefusedException) when (end > first)
            {
                page = (end - first + 1) / 2;
                continue;
            }

            foreach (var log in logs.EnumerateArray())
            {
                yield return ReadLog(log);
            }

            first = end + 1;
        }
    }

    public void Dispose() => _rpc.Dispose();

    private async Task<BigInteger> NumberAsync(string method, object?[] parameters, CancellationToken cancellation) =>
        Quantity.Decode(await RequestAsync(method, parameters, cancellation));

    private static Dictionary<string, object> Describe(ContractCall call, Address? from)
    {
        var fields = new Dictionary<string, object> { ["data"] = Hex.Encode(call.Data) };
        Add("from", from);
        Add("to", call.To);
        Add("value", call.Value.IsZero ? null : Quantity.Encode(call.Value));
        Add("gas", call.Gas is { } gas ? Quantity.Encode(gas) : null);
        return fields;

        void Add(string name, object? value)
        {
            if (value is not null)
            {
                fields[name] = value;
            }
        }
    }

    private static bool Matches(Log log, IReadOnlyList<Address> contracts, Hash? subject) =>
        (contracts.Count == 0 || contracts.Contains(log.Address))
        && (subject is null || (log.Topics.Length > 1 && log.Topics[1] == subject));

    private static Log ReadLog(JsonElement log) => new(
        AddressIn(log, "address") ?? Address.Zero,
        [.. log.GetProperty("topics").EnumerateArray().Select(topic => new Hash(Bytes(topic)))],
        Bytes(log.GetProperty("data")),
        Whole(log, "blockNumber"),
        HashIn(log, "transactionHash"),
        (int)Whole(log, "logIndex"));

    private static string Tag(long? block) => block is { } number ? Quantity.Encode(number) : "latest";

    private static byte[] Bytes(JsonElement text) => Hex.Decode(text.GetString());

    private static long Whole(JsonElement parent, string name) => (long)Quantity.Decode(parent.GetProperty(name));

    private static Hash HashIn(JsonElement parent, string name) => new(Bytes(parent.GetProperty(name)));

    private static Address? AddressIn(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out var text) && text.ValueKind == JsonValueKind.String
            ? new Address(Bytes(text))
            : null;
}
