using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Weather;

namespace Exchange.Simulator.Devices;

/// <summary>One step of physics, as the devices of a site pass it from one to the next.</summary>
public struct Moment(Conditions conditions, long second, int seconds, int slotSeconds)
{
    /// <summary>The weather and the local time.</summary>
    public readonly Conditions Conditions => conditions;

    /// <summary>When it begins, in seconds from the scenario's start.</summary>
    public readonly long Second => second;

    public readonly int Seconds => seconds;

    public readonly double Hours => seconds * (1 / 3600.0);

    /// <summary>Its share of a slot.</summary>
    public readonly double Share => (double)seconds / slotSeconds;

    /// <summary>
    /// Watt-hours of heat that the site wants and no device has made yet; negative if there is too much.
    /// </summary>
    public double HeatWanted { get; set; }

    /// <summary>For storage: what the devices before it took in this step.</summary>
    public double Net { get; internal set; }

    /// <summary>
    /// For storage: the net to work towards in this step. If it has a <see cref="Device.Shift"/>, that is what the site
    /// has promised its peers; if not, it is what was traded for the other devices, which is not its business.
    /// </summary>
    public double Aim { get; internal set; }

    /// <summary>For storage: whether the forecast may be wrong, so that it should hold the net at the aim.</summary>
    public bool Steers { get; internal set; }

    /// <summary>What the local clock shows as it begins, in seconds since its 1970-01-01T00:00.</summary>
    public readonly long LocalSecond => second + conditions.ClockOffset;

    public readonly double Mean(
        Series series) => seconds == slotSeconds && second == (long)conditions.Slot.Number * seconds
        ? series[conditions.Slot]
        : series.Mean(second, second + seconds);

    /// <summary>A part of it, under the same conditions.</summary>
    public readonly Moment Part(long from, long until) => new(conditions, from, (int)(until - from), slotSeconds);

    internal readonly double Scaled(double value, Series? factor) => factor is null ? value : value * Mean(factor);

    /// <summary>Watt-hours from kilowatts.</summary>
    public readonly double Energy(double kilowatts) => kilowatts * seconds / 3.6;

    /// <summary>How many of its seconds lie between two times.</summary>
    public readonly double Overlap(double from, double until) =>
        Math.Max(0, Math.Min(until, second + seconds) - Math.Max(from, second));
}
