using System.Diagnostics;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Threading;

namespace Exchange.Wallet.Transactions;

/// <summary>
/// Gets one account's calls mined, each once, through outages, dropped or stuck transactions and nonce gaps. Calls
/// that do not depend on each other may be sent at the same time. Other programs may use the same key meanwhile.
/// </summary>
public sealed class TransactionSender(ChainClient chain, Key key, SenderOptions? options = null) : ISender
{
    /// <summary>
    /// How many checks in a row must find the nonce used and no receipt, before the call is sent under a new nonce. A
    /// server may count a nonce before it has the receipt, and sending again too soon would make the call twice.
    /// </summary>
    private const int ChecksUntilNonceIsLost = 5;

    private static readonly TimeSpan s_shortestPoll = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan s_longestPoll = TimeSpan.FromMilliseconds(250);

    private readonly SenderOptions _options = options ?? new SenderOptions();
    private readonly Outbox _outbox = new(chain, key);
    private readonly AsyncLock _outboxLock = new();
    private long _transactions;
    private long _gasUsed;

    public ChainClient Chain => chain;

    public Address Address => key.Address;

    /// <summary>How many of the account's calls have been mined, refused ones included.</summary>
    public long Transactions => Interlocked.Read(ref _transactions);

    /// <summary>The gas that they used.</summary>
    public long GasUsed => Interlocked.Read(ref _gasUsed);

    /// <inheritdoc/>
    public async Task<TransactionReceipt> SendAsync(ContractCall call, CancellationToken cancellation)
    {
        call = call with { Gas = await GasAsync(call, cancellation) };
        TransactionReceipt? receipt = null;
        while (receipt is null)
        {
            receipt = await WaitForReceiptAsync(await PostAsync(call, cancellation), cancellation);
        }

        Interlocked.Increment(ref _transactions);
        Interlocked.Add(ref _gasUsed, receipt.GasUsed);
        return receipt.Succeeded ? receipt : throw await ExplainAsync(call, receipt, cancellation);
    }

    /// <summary>Sends again whatever a reorganisation has undone of its last 64 transactions.</summary>
    public Task RestoreAsync(CancellationToken cancellation) =>
        _outboxLock.RunAsync(() => _outbox.RestoreAsync(cancellation), cancellation);

    private async Task<PendingCall> PostAsync(ContractCall call, CancellationToken cancellation)
    {
        using var holder = await _outboxLock.EnterAsync(cancellation);
        return await _outbox.PostAsync(call, cancellation);
    }

    private async Task<long> GasAsync(ContractCall call, CancellationToken cancellation)
    {
        var needed = call.Gas
            ?? (_options.EstimateGas ? await chain.EstimateGasAsync(call, Address, cancellation) : ContractCall.GasCap);
        if (needed > ContractCall.GasCap)
        {
            throw new RefusedException(
                $"The call needs {needed:N0} gas; a transaction may use {ContractCall.GasCap:N0}.");
        }

        // The state may change before the call is mined, and unused gas is not charged.
        return call.Gas ?? Math.Min(ContractCall.GasCap, needed + (needed / 4) + 50_000);
    }

    /// <returns>Null if another program's transaction took the nonce.</returns>
    private async Task<TransactionReceipt?> WaitForReceiptAsync(PendingCall pending, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        var nextCheck = _options.CheckAfter;
        var checksWithNonceUsed = 0;
        while (true)
        {
            var waited = Stopwatch.GetElapsedTime(started);
            if (await ReceiptAsync(pending, cancellation) is { } receipt)
            {
                if (await IsConfirmedAsync(receipt, cancellation))
                {
                    return receipt;
                }

                checksWithNonceUsed = 0;
            }
            else if (waited > _options.GiveUpAfter)
            {
                throw new RefusedException(
                    $"The chain has not mined transaction {pending.Latest.Hash}. It may yet do so.");
            }
            else if (waited >= nextCheck)
            {
                var mined = await chain.NonceAsync(Address, pending: false, cancellation);
                checksWithNonceUsed = mined > pending.Latest.Nonce ? checksWithNonceUsed + 1 : 0;
                if (checksWithNonceUsed == ChecksUntilNonceIsLost)
                {
                    return null;
                }

                if (checksWithNonceUsed == 0)
                {
                    await _outboxLock.RunAsync(() => _outbox.UnblockAsync(pending, cancellation), cancellation);
                }

                nextCheck = Stopwatch.GetElapsedTime(started) + _options.CheckAfter;
            }

            var pause = Math.Clamp(waited.Ticks / 8, s_shortestPoll.Ticks, s_longestPoll.Ticks);
            await Task.Delay(TimeSpan.FromTicks(pause), cancellation);
        }
    }

    private async Task<TransactionReceipt?> ReceiptAsync(PendingCall pending, CancellationToken cancellation)
    {
        foreach (var attempt in pending.Attempts)
        {
            if (await chain.ReceiptAsync(attempt.Hash, cancellation) is { } receipt)
            {
                return receipt;
            }
        }

        return null;
    }

    private async Task<bool> IsConfirmedAsync(TransactionReceipt receipt, CancellationToken cancellation) =>
        _options.Confirmations == 0
        || await chain.BlockNumberAsync(cancellation) >= receipt.Block + _options.Confirmations;

    /// <summary>A receipt holds no reason, so the call is run again to get one.</summary>
    private async Task<RefusedException> ExplainAsync(
        ContractCall call, TransactionReceipt receipt, CancellationToken cancellation)
    {
        foreach (var block in new long?[] { receipt.Block, null })
        {
            try
            {
                await chain.CallAsync(call, Address, block, cancellation);
            }
            catch (RevertedException reverted) when (reverted.Error.Length > 0)
            {
                return reverted;
            }
            catch (RefusedException error) when (error is not ChainUnreachableException)
            {
                // The server keeps no state that old, or the call ran out of gas again.
            }
        }

        return receipt.GasUsed >= call.Gas * 9 / 10
            ? new RevertedException("OutOfGas", $"the call needs more than {call.Gas:N0} gas.")
            : Reverts.Decode([]);
    }
}
