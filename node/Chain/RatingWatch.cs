using Exchange.Bindings;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Threading;

namespace Exchange.Node.Chain;

/// <summary>
/// Everyone's rating, read from the chain only when a node demands a minimum. The nodes of a process share one.
/// </summary>
internal sealed class RatingWatch(MarketContracts contracts)
{
    private readonly AsyncLock _oneAtATime = new();
    private readonly Lock _lock = new();
    private Ratings _ratings = new();
    private Block? _read;

    public Rating Of(int participant)
    {
        lock (_lock)
        {
            return _ratings[participant];
        }
    }

    /// <summary>Reads on to a block; from the beginning, if the chain has dropped the last one read.</summary>
    public async Task ReachAsync(long block, CancellationToken cancellation)
    {
        using var holder = await _oneAtATime.EnterAsync(cancellation);
        if (!(_read?.Number >= block))
        {
            await ReadAsync(await contracts.Chain.BlockAsync(block, cancellation), cancellation);
        }
    }

    private async Task ReadAsync(Block head, CancellationToken cancellation)
    {
        var goesOn = _read is { } last
            && (await contracts.Chain.BlockAsync(last.Number, cancellation)).Hash == last.Hash;
        var (ratings, first) = goesOn ? (_ratings, _read!.Number + 1) : (new Ratings(), 0);

        // A read that fails half-way must not be taken up again.
        _read = null;
        await foreach (var happened in contracts.EventsAsync(first, head.Number, cancellation))
        {
            lock (_lock)
            {
                ratings.Apply(happened);
            }
        }

        (_ratings, _read) = (ratings, head);
    }
}
