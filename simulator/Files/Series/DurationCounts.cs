namespace Exchange.Simulator.Files;

/// <summary>Counts lengths of time, to find the commonest.</summary>
internal sealed class DurationCounts
{
    private readonly Dictionary<long, int> _counts = [];
    private long _current;
    private int _run;

    /// <summary>The shortest of the commonest; zero if nothing was counted.</summary>
    public long Commonest
    {
        get
        {
            EndRun();
            var (best, most) = (0L, 0);
            foreach (var (seconds, count) in _counts)
            {
                (best, most) = count > most || (count == most && seconds < best) ? (seconds, count) : (best, most);
            }

            return best;
        }
    }

    public void Add(long seconds)
    {
        if (seconds != _current)
        {
            EndRun();
            _current = seconds;
        }

        _run++;
    }

    private void EndRun()
    {
        _counts[_current] = _counts.GetValueOrDefault(_current) + _run;
        _run = 0;
    }
}
