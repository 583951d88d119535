using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Exchange.Rules;
using Nethereum.Contracts.Services;
using Nethereum.Hex.HexTypes;
using Nethereum.RPC.Eth.DTOs;
using Nethereum.Web3;
using static Exchange.Bindings.RpcTypes;

namespace Exchange.Bindings;

/// <summary>The standard calls of any EVM chain. One client serves any number of threads and nodes.</summary>
public sealed class ChainClient : IDisposable
{
    /// <summary>The blocks asked for at once. A server that wants fewer gets half as many until it accepts.</summary>
    private const long LogPage = 2000;

    /// <summary>
    /// Any chain still has so many blocks, so a reader that follows its head never opens the archive.
    /// </summary>
    private const long RecentBlocks = 256;

    private readonly RetryingClient _client;
    private long _chainId;

    /// <param name="url">The chain's JSON-RPC address.</param>
    /// <param name="patience">How long a request keeps trying through an outage; 30 seconds by default.</param>
    public ChainClient(Uri url, TimeSpan? patience = null)
    {
        Url = url;
        _client = new RetryingClient(url, patience ?? TimeSpan.FromSeconds(30));
        Web3 = new Web3(_client);
    }

    public Uri Url { get; }

    /// <summary>Nethereum on this connection, with its retries and exceptions, for what this class lacks.</summary>
    public IWeb3 Web3 { get; }

    /// <summary>Where the logs are that a local chain has dropped from its memory.</summary>
    public LogArchive? Archive { get; init; }

    /// <exception cref="BadInputException">The text is no HTTP address.</exception>
    public static Uri ParseUrl(string text, string place = "--rpc") =>
        Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new BadInputException("That is not an HTTP address.", "Write it as http://127.0.0.1:8545.", place);

    /// <summary>Calls a method that is no standard, such as those of a development chain.</summary>
    public Task<JsonElement> RequestAsync(string method, object?[] parameters, CancellationToken cancellation) =>
        AskAsync(eth => eth.Client.SendRequestAsync<JsonElement>(method, route: null, parameters), cancellation);

    /// <summary>Writes the result of a method without parameters, which must be a JSON string, to a stream.</summary>
    public Task CopyStringAsync(string method, Stream target, CancellationToken cancellation) =>
        _client.CopyStringAsync(method, target, cancellation);

    public async ValueTask<long> ChainIdAsync(CancellationToken cancellation) =>
        _chainId != 0 ? _chainId : _chainId = await CountAsync(eth => eth.ChainId.SendRequestAsync(), cancellation);

    public Task<long> BlockNumberAsync(CancellationToken cancellation) =>
        CountAsync(eth => eth.Blocks.GetBlockNumber.SendRequestAsync(), cancellation);

    public Task<Block> LatestBlockAsync(CancellationToken cancellation) => BlockAsync(null, cancellation);

    /// <summary>The block of that number, or with null the latest.</summary>
    public async Task<Block> BlockAsync(long? number, CancellationToken cancellation) => Read(
        await AskAsync(
            eth => eth.Blocks.GetBlockWithTransactionsHashesByNumber.SendRequestAsync(BlockAt(number)), cancellation)
        ?? throw new ChainRefusedException($"it has no block {number}."));

    /// <summary>An account's balance of the chain's own coin, in wei.</summary>
    public async Task<BigInteger> BalanceAsync(Address account, CancellationToken cancellation) =>
        await AskAsync(eth => eth.GetBalance.SendRequestAsync(account.ToHex()), cancellation);

    /// <summary>
    /// The number of an account's transactions that are mined, or with <paramref name="pending"/> sent.
    /// </summary>
    public Task<long> NonceAsync(Address account, bool pending, CancellationToken cancellation) => CountAsync(
        eth => eth.Transactions.GetTransactionCount.SendRequestAsync(
            account.ToHex(), pending ? BlockParameter.CreatePending() : BlockParameter.CreateLatest()),
        cancellation);

    public async Task<byte[]> CodeAsync(Address contract, long? block, CancellationToken cancellation) =>
        Hex.Decode(await AskAsync(eth => eth.GetCode.SendRequestAsync(contract.ToHex(), BlockAt(block)), cancellation));

    /// <summary>A price that stays good while the base fee doubles.</summary>
    public async Task<GasPrice> GasPriceAsync(CancellationToken cancellation)
    {
        var baseFee = (await LatestBlockAsync(cancellation)).BaseFee;
        BigInteger tip;
        try
        {
            // Nethereum has no typed request for this method.
            tip = await AskAsync(
                eth => eth.Client.SendRequestAsync<HexBigInteger>("eth_maxPriorityFeePerGas"), cancellation);
        }
        catch (ChainRefusedException)
        {
            BigInteger price = await AskAsync(eth => eth.GasPrice.SendRequestAsync(), cancellation);
            tip = BigInteger.Max(price - baseFee, 0);
        }

        return new GasPrice((2 * baseFee) + tip, tip);
    }

    /// <summary>Runs a call without a transaction, on the state after <paramref name="block"/> or the latest.</summary>
    /// <exception cref="RevertedException">The contract refuses it.</exception>
    public async Task<byte[]> CallAsync(
        ContractCall call, Address? from, long? block, CancellationToken cancellation) =>
        Hex.Decode(await AskAsync(
            eth => eth.Transactions.Call.SendRequestAsync(call.ToInput(from), BlockAt(block)), cancellation));

    /// <exception cref="RevertedException">The contract refuses it.</exception>
    public Task<long> EstimateGasAsync(ContractCall call, Address from, CancellationToken cancellation) =>
        CountAsync(eth => eth.Transactions.EstimateGas.SendRequestAsync(call.ToInput(from)), cancellation);

    public Task BroadcastAsync(byte[] transaction, CancellationToken cancellation) =>
        AskAsync(eth => eth.Transactions.SendRawTransaction.SendRequestAsync(Hex.Encode(transaction)), cancellation);

    /// <returns>Null until the transaction is mined.</returns>
    public async Task<TransactionReceipt?> ReceiptAsync(Hash transaction, CancellationToken cancellation)
    {
        var receipt = await AskAsync(
            eth => eth.Transactions.GetTransactionReceipt.SendRequestAsync($"{transaction}"), cancellation);
        return receipt is null ? null : Read(receipt);
    }

    /// <summary>What a transaction called, mined or not; null if the server does not know it.</summary>
    public async Task<ContractCall?> TransactionAsync(Hash transaction, CancellationToken cancellation)
    {
        var found = await AskAsync(
            eth => eth.Transactions.GetTransactionByHash.SendRequestAsync($"{transaction}"), cancellation);
        return found is null ? null : Read(found);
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

        string[] addresses = [.. contracts.Select(contract => contract.ToHex())];
        object?[] topics = subject is null ? [] : [null, subject.ToString()];
        var page = LogPage;
        while (first <= last)
        {
            var end = Math.Min(last, first + page - 1);
            var filter = new NewFilterInput
            {
                Address = addresses,
                Topics = topics,
                FromBlock = BlockAt(first),
                ToBlock = BlockAt(end),
            };
            FilterLog[] logs;
            try
            {
                logs = await AskAsync(eth => eth.Filters.GetLogs.SendRequestAsync(filter), cancellation);
            }
            catch (ChainRefusedException) when (end > first)
            {
                page = (end - first + 1) / 2;
                continue;
            }

            foreach (var log in logs)
            {
                yield return Read(log);
            }

            first = end + 1;
        }
    }

    public void Dispose() => _client.Dispose();

    /// <summary>A block's transactions in their order; none if the chain has no such block.</summary>
    internal async Task<List<(Hash Hash, Address From, ContractCall Call)>> TransactionsInAsync(
        long number, CancellationToken cancellation)
    {
        var block = await AskAsync(
            eth => eth.Blocks.GetBlockWithTransactionsByNumber.SendRequestAsync(BlockAt(number)), cancellation);
        var transactions = block?.Transactions ?? [];
        return [.. transactions.Select(one => (Hash.Parse(one.TransactionHash), Address.FromHex(one.From), Read(one)))];
    }

    /// <summary>Makes one of Nethereum's requests, and stops it when the token is cancelled.</summary>
    internal Task<T> AskAsync<T>(Func<IEthApiContractService, Task<T>> request, CancellationToken cancellation) =>
        RetryingClient.WithCancellationAsync(() => request(Web3.Eth), cancellation);

    private async Task<long> CountAsync(
        Func<IEthApiContractService, Task<HexBigInteger>> request, CancellationToken cancellation) =>
        (long)(await AskAsync(request, cancellation)).Value;

    private static bool Matches(Log log, IReadOnlyList<Address> contracts, Hash? subject) =>
        (contracts.Count == 0 || contracts.Contains(log.Address))
        && (subject is null || (log.Topics.Length > 1 && log.Topics[1] == subject));
}
