using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Sites;

/// <summary>
/// Turns what will happen at a site into what its node expects. The truth enters only where the method allows.
/// </summary>
internal sealed class Forecaster
{
    private const int Day = 86_400;
    private const int Header = 3;

    private readonly SeededRandom _loadRandom;
    private readonly SeededRandom _generationRandom;
    private readonly int _slotSeconds;
    private readonly int _bucketSeconds;
    private readonly int _buckets;

    // The slots seen so far, the last one's load and generation, and then a day of the same in a ring; all in watts.
    private readonly double[] _history;

    public Forecaster(ForecastSettings settings, Calendar calendar, SeededRandom random)
    {
        (Settings, Random, _slotSeconds) = (settings, random, calendar.SlotSeconds);
        (_loadRandom, _generationRandom) = (random.For("load"), random.For("generation"));
        IsPerfect = settings is { Method: ForecastMethod.Perfect, Error: 0 };
        Remembers = settings.Method != ForecastMethod.Perfect;
        _bucketSeconds = (60 + _slotSeconds - 1) / _slotSeconds * _slotSeconds;
        _buckets = settings.Method == ForecastMethod.Yesterday ? (Day / _bucketSeconds) + 2 : 0;
        _history = Remembers ? new double[Header + (2 * _buckets)] : [];
    }

    public ForecastSettings Settings { get; }

    public SeededRandom Random { get; }

    public bool IsPerfect { get; }

    public bool Remembers { get; }

    public ReadOnlySpan<double> History => _history;

    /// <summary>The sum of the updates still to come for a slot, so many hours ahead, in deviations.</summary>
    public static double Updates(SeededRandom random, long slot, int lead)
    {
        double sum = 0;
        for (var update = 0; update < lead; update++)
        {
            sum += random.Normal((slot * 64) + update);
        }

        return sum;
    }

    /// <summary>The watt-hours expected in the coming slot.</summary>
    public (double Load, double Generation) Foresee(Slot slot, double load, double generation)
    {
        var second = (long)slot.Number * _slotSeconds;
        if (Remembers)
        {
            (load, generation) = Recall(second, second);
            (load, generation) = (load * _slotSeconds / 3600, generation * _slotSeconds / 3600);
        }

        var errors = Errors(slot.Number, 1);
        return (load * errors.Load, generation * errors.Generation);
    }

    /// <summary>The factors by which the forecast of a slot is off.</summary>
    public (double Load, double Generation) Errors(long slot, int lead) => Settings.Error == 0
        ? (1, 1)
        : (Math.Max(0, 1 + (Settings.Error * Updates(_loadRandom, slot, lead))),
            Math.Max(0, 1 + (Settings.Error * Updates(_generationRandom, slot, lead))));

    /// <summary>The watts expected at a later second, from the past alone.</summary>
    public (double Load, double Generation) Recall(long second, long now)
    {
        var then = second - (Day * (((second - now) / Day) + 1));
        var known = _buckets > 0 && then >= now - Math.Min(Day, _history[0] * _slotSeconds);
        var at = known ? BucketOf(then) : 1;
        return (_history[at], _history[at + 1]);
    }

    public void Remember(Slot slot, double load, double generation)
    {
        _history[0]++;
        (_history[1], _history[2]) = (load * 3600 / _slotSeconds, generation * 3600 / _slotSeconds);
        if (_buckets > 0)
        {
            var second = (long)slot.Number * _slotSeconds;
            var (at, seen) = (BucketOf(second), (second % _bucketSeconds / _slotSeconds) + 1);
            _history[at] = ((_history[at] * (seen - 1)) + _history[1]) / seen;
            _history[at + 1] = ((_history[at + 1] * (seen - 1)) + _history[2]) / seen;
        }
    }

    /// <summary>A history kept for another method is of no use, and is left.</summary>
    public void Restore(double[] history)
    {
        if (history.Length == _history.Length)
        {
            history.CopyTo(_history, 0);
        }
    }

    private int BucketOf(long second) => Header + (2 * (int)(second / _bucketSeconds % _buckets));
}
