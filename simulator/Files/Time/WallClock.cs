using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>How a written time fits the zone's clock.</summary>
internal enum ClockFit
{
    Once,

    /// <summary>The clock showed it twice. It is first taken as the earlier.</summary>
    Twice,

    /// <summary>The moment at which the repeated hour ends, which a file of interval ends may write twice.</summary>
    AfterTwice,

    /// <summary>The clock skipped it, or the day has no such hour.</summary>
    Never,
}

/// <summary>A row's time in Unix seconds.</summary>
/// <param name="Time">The stamp.</param>
/// <param name="Seconds">The length of the interval that it starts; zero where the row does not say.</param>
/// <param name="Fit">How it fits the clock.</param>
/// <param name="Shift">How far the clock was put back, in a repeated hour.</param>
internal readonly record struct RowTime(long Time, int Seconds = 0, ClockFit Fit = ClockFit.Once, int Shift = 0);

/// <summary>Turns clock times, in seconds since 1970, into Unix times. It is quick between two clock changes.</summary>
internal sealed class WallClock(DateTimeZone zone)
{
    private const int Margin = 3 * 3600;

    private long _from = 1;
    private long _to;
    private int _offset;

    /// <summary>Whether any time needed the zone.</summary>
    public bool WasUsed { get; private set; }

    public RowTime Resolve(long local)
    {
        if (local >= _from && local < _to)
        {
            return new RowTime(local - _offset);
        }

        WasUsed = true;
        var mapping = zone.MapLocal(Instant.FromUnixTimeSeconds(local).InUtc().LocalDateTime);
        var period = mapping.EarlyInterval;
        _offset = period.WallOffset.Seconds;
        _from = period.HasStart ? period.Start.ToUnixTimeSeconds() + _offset + Margin : long.MinValue;
        _to = period.HasEnd ? period.End.ToUnixTimeSeconds() + _offset - Margin : long.MaxValue;
        var time = local - _offset;
        if (mapping.Count != 1)
        {
            var shift = _offset - mapping.LateInterval.WallOffset.Seconds;
            return mapping.Count == 0
                ? new RowTime(time, 0, ClockFit.Never)
                : new RowTime(time, 0, ClockFit.Twice, shift);
        }

        var back = period.HasStart ? zone.GetUtcOffset(period.Start - Duration.Epsilon).Seconds - _offset : 0;
        return back > 0 && time == period.Start.ToUnixTimeSeconds() + back
            ? new RowTime(time, 0, ClockFit.AfterTwice, back)
            : new RowTime(time);
    }

    /// <summary>Whether the clock may change within three hours of the time that was resolved last.</summary>
    public bool IsNearChange(long local) => local < _from || local >= _to;

    /// <summary>
    /// The interval with an index in its day. A day with as many intervals as any other is numbered by the clock;
    /// one with more or fewer, by the time since midnight.
    /// </summary>
    public RowTime Numbered(long midnight, int index, int seconds, int intervalsThatDay)
    {
        var since = (long)index * seconds;
        if (intervalsThatDay * seconds == Stamp.Day)
        {
            return Resolve(midnight + since) with { Seconds = seconds };
        }

        var time = Resolve(midnight).Time + since;
        return new RowTime(time, seconds, time < Resolve(midnight + Stamp.Day).Time ? ClockFit.Once : ClockFit.Never);
    }
}
