using System.Diagnostics;
using System.Numerics;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;

namespace Exchange.Devnet.Chains;

/// <summary>Any EVM chain, used through standard calls only. Its clock is its own.</summary>
internal sealed class ExternalChain : IChain
{
    /// <summary>Names the private key, in hexadecimal, of the account that gives everyone their gas.</summary>
    public const string FunderVariable = "EXCHANGE_FUNDER_KEY";

    /// <summary>The published key of the first account of Anvil and Hardhat.</summary>
    private const string DevelopmentKey = "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";

    private static readonly BigInteger s_oneCoin = BigInteger.Pow(10, 18);
    private static readonly TimeSpan s_poll = TimeSpan.FromMilliseconds(50);

    /// <summary>How long a block may be overdue before the chain is taken to mine only on demand.</summary>
    private static readonly TimeSpan s_overdue = TimeSpan.FromSeconds(1);

    private readonly TransactionSender _funder;
    private readonly Stopwatch _sinceNewest = Stopwatch.StartNew();
    private Block _newest;

    private ExternalChain(ChainClient client, Key funder, Block newest)
    {
        (Client, _newest) = (client, newest);
        _funder = new TransactionSender(client, funder);
    }

    public ChainClient Client { get; }

    public SenderOptions Sending { get; } = new();

    public bool ControlsTime => false;

    /// <summary>Checks that the chain answers and that the funder has coin.</summary>
    public static async Task<ExternalChain> ConnectAsync(Uri url, CancellationToken cancellation)
    {
        var secret = new byte[Key.Size];
        if (!Hex.TryDecode(Environment.GetEnvironmentVariable(FunderVariable)?.Trim() ?? DevelopmentKey, secret))
        {
            throw new BadInputException("That is not a private key.", "Give 64 hexadecimal digits.", FunderVariable);
        }

        var funder = new Key(secret);
        using var probe = new ChainClient(url, TimeSpan.FromSeconds(2));
        if ((await probe.BalanceAsync(funder.Address, cancellation)).IsZero)
        {
            throw new RefusedException(
                $"{funder.Address} has no coin on this chain. Set {FunderVariable} to a key that can pay for gas.");
        }

        // The last block of an idle chain is old, and says nothing of its clock.
        var chain = new ExternalChain(new ChainClient(url), funder, await probe.LatestBlockAsync(cancellation));
        await chain.ProvokeBlockAsync(cancellation);
        return chain;
    }

    public async Task AdvanceToAsync(long time, CancellationToken cancellation)
    {
        while (true)
        {
            var block = await Client.LatestBlockAsync(cancellation);
            if (block.Time >= time)
            {
                return;
            }

            if (block.Number != _newest.Number)
            {
                _newest = block;
                _sinceNewest.Restart();
            }

            await (_sinceNewest.Elapsed > TimeSpan.FromSeconds(time - block.Time) + s_overdue
                ? ProvokeBlockAsync(cancellation)
                : Task.Delay(s_poll, cancellation));
        }
    }

    /// <summary>Tops each account up to one coin, or to its share of half of what the funder has.</summary>
    public async Task FundAsync(IEnumerable<Address> accounts, CancellationToken cancellation)
    {
        var all = accounts.Distinct().ToList();
        var share = await Client.BalanceAsync(_funder.Address, cancellation) / (2 * Math.Max(all.Count, 1));
        var target = BigInteger.Min(s_oneCoin, share);
        var together = new ParallelOptions { MaxDegreeOfParallelism = 32, CancellationToken = cancellation };
        await Parallel.ForEachAsync(all, together, async (account, stop) =>
        {
            var lacking = target - await Client.BalanceAsync(account, stop);
            if (lacking > 0)
            {
                await _funder.SendAsync(ContractCall.Transfer(account, lacking), stop);
            }
        });
    }

    public ValueTask DisposeAsync()
    {
        Client.Dispose();
        return ValueTask.CompletedTask;
    }

    private Task<TransactionReceipt> ProvokeBlockAsync(CancellationToken cancellation) =>
        _funder.SendAsync(ContractCall.Transfer(_funder.Address, 0), cancellation);
}
