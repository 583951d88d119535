using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Threading;

namespace Exchange.Devnet.Chains;

/// <summary>How far an archive has come: its last block, and the file's length.</summary>
internal sealed record ArchiveMark(long Block, long Bytes);

/// <summary>
/// Copies old logs and call data to a file before Anvil drops them. Left to keep them all, Anvil grows by some 100 KiB
/// for each slot of a small market.
/// </summary>
internal sealed class LogArchiver : IAsyncDisposable
{
    /// <summary>Anvil keeps the transactions of this many of its latest blocks.</summary>
    public const int BlocksKept = 1024;

    /// <summary>The latest blocks are left alone, since a developer may roll them back.</summary>
    private const int Lag = 256;

    private const int BlocksPerPage = 128;

    private static readonly TimeSpan s_interval = TimeSpan.FromMilliseconds(250);

    private readonly ChainClient _chain;
    private readonly LogArchive _archive;
    private readonly AsyncLock _lock = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _watching;

    /// <param name="chain">The chain to copy from.</param>
    /// <param name="archive">The file.</param>
    /// <param name="saved">The archive's mark at the chain's last save. Later entries are of lost blocks.</param>
    public LogArchiver(ChainClient chain, LogArchive archive, ArchiveMark? saved)
    {
        (_chain, _archive, Mark) = (chain, archive, saved ?? new ArchiveMark(0, 0));
        var file = new FileInfo(archive.File);
        if ((file.Exists ? file.Length : 0) < Mark.Bytes)
        {
            throw archive.Damaged();
        }

        if (file.Exists)
        {
            using var stream = file.Open(FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            stream.SetLength(Mark.Bytes);
        }

        _watching = WatchAsync();
    }

    public ArchiveMark Mark { get; private set; }

    /// <summary>Copies the blocks that are old enough, given the chain's latest block.</summary>
    public Task CatchUpAsync(long head, CancellationToken cancellation) => _lock.RunAsync(
        async () =>
        {
            while (Mark.Block + BlocksPerPage <= head - Lag)
            {
                var (first, last) = (Mark.Block + 1, Mark.Block + BlocksPerPage);
                var logs = await CopyAsync(first, last, cancellation);
                var isWhole = await _chain.BlockNumberAsync(cancellation) - first < BlocksKept;
                Mark = new ArchiveMark(last, _archive.Append(last, isWhole ? logs : null, Mark.Bytes));
            }
        },
        cancellation);

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _watching;
    }

    private async Task<List<Log>> CopyAsync(long first, long last, CancellationToken cancellation)
    {
        var logs = await _chain.LogsAsync([], null, first, last, cancellation).ToListAsync(cancellation);
        var copies = await Task.WhenAll(logs.GroupBy(log => log.Transaction).Select(async transaction =>
        {
            var call = await _chain.TransactionAsync(transaction.Key, cancellation);
            return transaction.Select(log => log with { CallData = call?.Data });
        }));
        return [.. copies.SelectMany(transaction => transaction)];
    }

    /// <summary>Other programs make blocks too, while the market's own clock is paused.</summary>
    private async Task WatchAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(s_interval, _stop.Token);
                await CatchUpAsync(await _chain.BlockNumberAsync(_stop.Token), _stop.Token);
            }
            catch (Exception error) when (error is OperationCanceledException or RefusedException or IOException)
            {
                // A dead chain or a full disk is reported by the next slot, which catches up itself.
            }
        }
    }
}
