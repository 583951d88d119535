using NodaTime;

namespace Exchange.Simulator.Web;

/// <summary>A time zone as pages get it, so that they agree with the simulator whatever the browser knows.</summary>
/// <param name="Name">Its name, for axes.</param>
/// <param name="Offsets">Pairs of Unix seconds and the offset from UTC, in seconds, from then on.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record PageTimeZone(string Name, long[][] Offsets)
{
    /// <summary>Covers the period, and the calendar years around it.</summary>
    public static PageTimeZone Of(DateTimeZone zone, Instant from, Instant to)
    {
        var margin = Duration.FromDays(400);
        var offsets = zone.GetZoneIntervals(from - margin, to + margin).Select(interval => new[]
        {
            (interval.HasStart ? interval.Start : from - margin).ToUnixTimeSeconds(),
            interval.WallOffset.Seconds,
        });
        return new PageTimeZone(zone.Id, [.. offsets]);
    }
}
