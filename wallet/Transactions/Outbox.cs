using System.Diagnostics;
using System.Numerics;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Keys;

namespace Exchange.Wallet.Transactions;

/// <summary>
/// One call on its way: every transaction signed for it under one nonce, of which at most one is mined.
/// </summary>
internal sealed class Flight(ContractCall call, SignedTransaction first)
{
    public ContractCall Call { get; } = call;

    public SignedTransaction[] Attempts { get; set; } = [first];

    public SignedTransaction Latest => Attempts[^1];

    /// <summary>The block at which the latest attempt was first seen waiting.</summary>
    public long? WaitingSince { get; set; }
}

/// <summary>Gives out one account's nonces, and keeps the chain's pool holding a transaction for each.</summary>
/// <remarks>It is not thread-safe: the sender calls it in turns.</remarks>
internal sealed class Outbox(ChainClient chain, Key key)
{
    /// <summary>How many transactions are kept, to be sent again if the chain forgets them.</summary>
    private const int Remembered = 64;

    private const int MostRejections = 8;
    private const int MostReplacements = 8;
    private const int BlocksUntilStuck = 2;
    private const long TransferGas = 21_000;

    private static readonly TimeSpan s_priceLife = TimeSpan.FromSeconds(5);

    private readonly Dictionary<long, Flight> _recent = [];
    private long? _next;
    private (GasPrice Price, long At)? _quote;

    /// <summary>Broadcasts a call under the next nonce. A rejected one does not use the nonce up.</summary>
    public async Task<Flight> PostAsync(ContractCall call, CancellationToken cancellation)
    {
        for (var rejections = 1; ; rejections++)
        {
            var nonce = _next ?? await chain.NonceAsync(key.Address, pending: true, cancellation);
            var flight = new Flight(call, await SignAsync(nonce, await PriceAsync(cancellation), call, cancellation));

            // Until the chain has answered, only the chain knows whether the nonce is used.
            _next = null;
            try
            {
                await BroadcastAsync(flight.Latest, cancellation);
                _next = nonce + 1;
                _recent[nonce] = flight;
                _recent.Remove(nonce - Remembered);
                return flight;
            }
            catch (ChainRefusedException error) when (error.Mentions("insufficient funds", "enough funds"))
            {
                throw new RefusedException(
                    $"{key.Address} cannot pay for gas. Send it some of the chain's coin.", error);
            }
            catch (ChainRefusedException error)
                when (rejections < MostRejections && error.Mentions("nonce", "underpriced", "fee", "replacement"))
            {
                // Another program has used this key, the chain has gone back, or gas has become dearer.
                _quote = null;
                await RestoreAsync(nonce, cancellation);
            }
        }
    }

    /// <summary>Sends again what the chain has forgotten of this account's transactions.</summary>
    public Task RestoreAsync(CancellationToken cancellation) =>
        _next is { } next ? RestoreAsync(next, cancellation) : Task.CompletedTask;

    /// <summary>
    /// Removes whatever keeps a transaction from being mined: a gap before it, its loss, or its price.
    /// </summary>
    public async Task UnblockAsync(Flight flight, CancellationToken cancellation)
    {
        await RestoreAsync(flight.Latest.Nonce + 1, cancellation);
        var block = await chain.BlockNumberAsync(cancellation);
        flight.WaitingSince ??= block;
        if (block - flight.WaitingSince < BlocksUntilStuck)
        {
            return;
        }

        // Those before it hold it up if they are underpriced too, and their callers may have stopped waiting.
        flight.WaitingSince = block;
        var mined = await chain.NonceAsync(key.Address, pending: false, cancellation);
        var market = await chain.GasPriceAsync(cancellation);
        for (var nonce = mined; nonce < flight.Latest.Nonce; nonce++)
        {
            if (_recent.TryGetValue(nonce, out var earlier) && earlier.Latest.Price.Max < market.Max)
            {
                await ReplaceAsync(earlier, market, cancellation);
            }
        }

        await ReplaceAsync(flight, market, cancellation);
    }

    /// <summary>Sees that every nonce below <paramref name="end"/> has a transaction, an empty one at worst.</summary>
    private async Task RestoreAsync(long end, CancellationToken cancellation)
    {
        var mined = await chain.NonceAsync(key.Address, pending: false, cancellation);
        for (var nonce = mined; nonce < end; nonce++)
        {
            if (_recent.TryGetValue(nonce, out var flight))
            {
                if (!await TryBroadcastAsync(flight.Latest, cancellation))
                {
                    await ReplaceAsync(flight, await chain.GasPriceAsync(cancellation), cancellation);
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

    private async Task ReplaceAsync(Flight flight, GasPrice market, CancellationToken cancellation)
    {
        if (flight.Attempts.Length > MostReplacements)
        {
            return;
        }

        // Pools take a replacement only if both prices rise by a tenth or more.
        var old = flight.Latest.Price;
        var price = new GasPrice(
            BigInteger.Max(market.Max, (old.Max * 5 / 4) + 1), BigInteger.Max(market.Tip, (old.Tip * 5 / 4) + 1));
        flight.Attempts = [.. flight.Attempts, await SignAsync(flight.Latest.Nonce, price, flight.Call, cancellation)];
        await TryBroadcastAsync(flight.Latest, cancellation);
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
            // It may have arrived all the same: on a try whose answer was lost, or on Hardhat, mined as a failure.
            if (await chain.TransactionAsync(transaction.Hash, cancellation) is null)
            {
                throw;
            }
        }
    }

    private async Task<SignedTransaction> SignAsync(
        long nonce, GasPrice price, ContractCall call, CancellationToken cancellation) =>
        SignedTransaction.Sign(key, await chain.ChainIdAsync(cancellation), nonce, price, call);

    private async Task<GasPrice> PriceAsync(CancellationToken cancellation)
    {
        if (_quote is not { } quote || Stopwatch.GetElapsedTime(quote.At) > s_priceLife)
        {
            _quote = quote = (await chain.GasPriceAsync(cancellation), Stopwatch.GetTimestamp());
        }

        return quote.Price;
    }
}
