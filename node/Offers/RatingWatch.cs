using System.Diagnostics.CodeAnalysis;
using Exchange.Node.Chain;
using Exchange.Wallet.Markets;

namespace Exchange.Node.Offers;

/// <summary>Members' ratings. It reads the market's history when first asked, and after that only what is new.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is only awaited holds nothing to dispose.")]
internal sealed class RatingWatch(Follower follower)
{
    private readonly SemaphoreSlim _oneAtATime = new(1);
    private Ratings _ratings = new();
    private long _nextBlock;

    /// <summary>It cannot be cancelled, so that a taker who gives up on a long history can try again.</summary>
    public async Task<Rating> OfAsync(int participant)
    {
        await _oneAtATime.WaitAsync();
        try
        {
            var last = follower.Block;
            await foreach (var happened in follower.Contracts.EventsAsync(_nextBlock, last, CancellationToken.None))
            {
                _ratings.Apply(happened);
            }

            _nextBlock = Math.Max(_nextBlock, last + 1);
            return _ratings[participant];
        }
        catch
        {
            (_ratings, _nextBlock) = (new(), 0);
            throw;
        }
        finally
        {
            _oneAtATime.Release();
        }
    }
}
