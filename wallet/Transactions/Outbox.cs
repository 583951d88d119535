using System.Diagnostics;
using System.Numerics;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Nethereum.RPC.Accounts;

namespace Exchange.Wallet.Transactions;

/// <summary>Gives out one account's nonces, and keeps the chain's pool holding a transaction for each.</summary>
/// <remarks>It is not thread-safe: the sender holds a lock around each call.</remarks>
internal sealed class Outbox(ChainClient chain, Key key)
{
    /// <summary>How many transactions are kept, to be sent again if the chain forgets them.</summary>
    private const int TransactionsKept = 64;

    private const int MostRejections = 8;
    private const int MostReplacements = 8;
    private const int BlocksUntilStuck = 2;
    private const long TransferGas = 21_000;

    private static readonly TimeSpan s_quoteLifetime = TimeSpan.FromSeconds(5);

    private readonly Dictionary<long, PendingCall> _recent = [];
    private IAccount? _account;
    private long? _nextNonce;
    private (GasPrice Price, long At)? _quote;

    /// <summary>Broadcasts a call under the next nonce. A rejected one does not use the nonce up.</summary>
    public async Task<PendingCall> PostAsync(ContractCall call, CancellationToken cancellation)
    {
        for (var rejections = 1; ; rejections++)
        {
            var nonce = _nextNonce ?? await chain.NonceAsync(key.Address, pending: true, cancellation);
            var price = await PriceAsync(cancellation);
            var pending = new PendingCall(call, await SignAsync(nonce, price, call, cancellation));

            // Until the chain has answered, only the chain knows whether the nonce is used.
            _nextNonce = null;
            try
            {
                await BroadcastAsync(pending.Latest, cancellation);
                _nextNonce = nonce + 1;
                _recent[nonce] = pending;
                _recent.Remove(nonce - TransactionsKept);
                return pending;
            }
            catch (ChainRefusedException error) when (error.Mentions("insufficient funds", "enough funds"))
            {
                throw new RefusedException(
                    $"{key.Address} cannot pay for gas. Send it some of the chain's coin.", error);
            }
            catch (ChainRefusedException error)
                when (rejections < MostRejections && error.Mentions("nonce", "underpriced", "fee", "replacement"))
            {
                // Another program has used this key, the chain has reorganised, or gas has become dearer.
                _quote = null;
                await RestoreAsync(nonce, cancellation);
            }
        }
    }

    /// <summary>Sends again what the chain has forgotten of this account's transactions.</summary>
    public Task RestoreAsync(CancellationToken cancellation) =>
        _nextNonce is { } next ? RestoreAsync(next, cancellation) : Task.CompletedTask;

    /// <summary>
    /// Removes whatever keeps a transaction from being mined: a gap before it, its loss, or its price.
    /// </summary>
    public async Task UnblockAsync(PendingCall pending, CancellationToken cancellation)
    {
        await RestoreAsync(pending.Latest.Nonce + 1, cancellation);
        var block = await chain.BlockNumberAsync(cancellation);
        pending.WaitingSince ??= block;
        if (block - pending.WaitingSince < BlocksUntilStuck)
        {
            return;
        }

        // Underpriced transactions with lower nonces block this one, and their callers may have stopped waiting.
        pending.WaitingSince = block;
        var mined = await chain.NonceAsync(key.Address, pending: false, cancellation);
        var market = await chain.GasPriceAsync(cancellation);
        for (var nonce = mined; nonce < pending.Latest.Nonce; nonce++)
        {
            if (_recent.TryGetValue(nonce, out var earlier) && earlier.Latest.Price.Max < market.Max)
            {
                await ReplaceAsync(earlier, market, cancellation);
            }
        }

        await ReplaceAsync(pending, market, cancellation);
    }

    /// <summary>Sees that every nonce below <paramref name="end"/> has a transaction, an empty one at worst.</summary>
    private async Task RestoreAsync(long end, CancellationToken cancellation)
    {
        var mined = await chain.NonceAsync(key.Address, pending: false, cancellation);
        for (var nonce = mined; nonce < end; nonce++)
        {
            if (_recent.TryGetValue(nonce, out var pending))
            {
                if (!await TryBroadcastAsync(pending.Latest, cancellation))
                {
                    await ReplaceAsync(pending, await chain.GasPriceAsync(cancellation), cancellation);
                }
            }
            else if (nonce >= await chain.NonceAsync(key.Address, pending: true, cancellation))
            {
                var filler = ContractCall.Transfer(key.Address, 0) with { Gas = TransferGas };
                var price = await chain.GasPriceAsync(cancellation);
                await TryBroadcastAsync(await SignAsync(nonce, price, filler, cancellation), cancellation);
            }
        }
    }

    private async Task ReplaceAsync(PendingCall pending, GasPrice market, CancellationToken cancellation)
    {
        if (pending.Attempts.Length > MostReplacements)
        {
            return;
        }

        // Pools take a replacement only if both prices rise by a tenth or more.
        var old = pending.Latest.Price;
        var price = new GasPrice(
            BigInteger.Max(market.Max, (old.Max * 5 / 4) + 1), BigInteger.Max(market.Tip, (old.Tip * 5 / 4) + 1));
        var replacement = await SignAsync(pending.Latest.Nonce, price, pending.Call, cancellation);
        pending.Attempts = [.. pending.Attempts, replacement];
        await TryBroadcastAsync(pending.Latest, cancellation);
    }

    private async Task<bool> TryBroadcastAsync(SignedTransaction transaction, CancellationToken cancellation)
    {
        try
        {
            await BroadcastAsync(transaction, cancellation);
            return true;
        }
        catch (RefusedException error) when (error is not ChainUnreachableException)
        {
            return false;
        }
    }

    private async Task BroadcastAsync(SignedTransaction transaction, CancellationToken cancellation)
    {
        try
        {
            await chain.BroadcastAsync(transaction.Bytes, cancellation);
        }
        catch (RefusedException error) when (error is not ChainUnreachableException)
        {
            // The chain may have the transaction despite the error: an earlier try's answer was lost, or Hardhat mined
            // it and reports its revert.
            if (await chain.TransactionAsync(transaction.Hash, cancellation) is null)
            {
                throw;
            }
        }
    }

    private async Task<SignedTransaction> SignAsync(
        long nonce, GasPrice price, ContractCall call, CancellationToken cancellation)
    {
        _account ??= KeySigner.AccountOf(key, await chain.ChainIdAsync(cancellation), chain.Web3.Client);
        return await SignedTransaction.SignAsync(_account, nonce, price, call);
    }

    private async Task<GasPrice> PriceAsync(CancellationToken cancellation)
    {
        if (_quote is not { } quote || Stopwatch.GetElapsedTime(quote.At) > s_quoteLifetime)
        {
            _quote = quote = (await chain.GasPriceAsync(cancellation), Stopwatch.GetTimestamp());
        }

        return quote.Price;
    }
}
