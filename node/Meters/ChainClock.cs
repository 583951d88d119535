namespace Exchange.Node.Meters;

/// <summary>
/// The chain's time, carried on between blocks by a stopwatch. It dates a meter's samples, so a machine whose calendar
/// is wrong, as one without a battery is after a power cut, still books energy in the right slot.
/// </summary>
/// <param name="blockTime">The latest block's Unix second.</param>
/// <param name="stopwatch">Only its timestamps are used.</param>
internal sealed class ChainClock(Func<long> blockTime, TimeProvider stopwatch) : TimeProvider
{
    /// <summary>Enough that one block was seen promptly, and few enough that the stopwatch has not drifted.</summary>
    private const int BlocksKept = 64;

    private readonly long _started = stopwatch.GetTimestamp();
    private readonly Queue<DateTimeOffset> _starts = [];
    private long? _last;

    public override DateTimeOffset GetUtcNow()
    {
        lock (_starts)
        {
            var (block, elapsed) = (blockTime(), stopwatch.GetElapsedTime(_started));
            if (block != _last)
            {
                _last = block;
                _starts.Enqueue(DateTimeOffset.FromUnixTimeSeconds(block) - elapsed);
                if (_starts.Count > BlocksKept)
                {
                    _starts.Dequeue();
                }
            }

            // A block is only ever seen late, so the one that implies the latest time is nearest the truth.
            return _starts.Max() + elapsed;
        }
    }
}
