using Exchange.Rules;

namespace Exchange.Simulator.Sites;

/// <summary>The highest import of a slot so far in a month, as a site stores it.</summary>
internal sealed record MonthPeak(int Month, long WattHours);

/// <summary>Follows a site's peak through each month, for devices that weigh a capacity charge.</summary>
internal sealed class PeakWatch(Surroundings surroundings, SlotCosts costs)
{
    private int _month;
    private long _peak;
    private long _net;

    /// <summary>The mean power of the month's highest slot before the planned one.</summary>
    public double PeakKw => _peak * 3.6 / surroundings.Calendar.SlotSeconds;

    /// <summary>What each kW above that costs. A month that the run covers in part pays its share.</summary>
    public double CostPerKw => costs.Unit.PerKwMonth * (End - Math.Max(SecondOf(costs.Month.Start), 0))
        / costs.Month.Seconds;

    /// <summary>For how long a new peak would serve, from the planned slot on.</summary>
    public long SecondsLeft => End - surroundings.Calendar.SecondOf(surroundings.Slot);

    public MonthPeak State
    {
        get => new(_month, Math.Max(_peak, _net));
        set => (_month, _peak, _net) = (value.Month, value.WattHours, 0);
    }

    /// <summary>The end of the month or of the run. A devnet may go on beyond the run.</summary>
    private long End => surroundings.Slot.Number < surroundings.Calendar.Count
        ? Math.Min(SecondOf(costs.Month.End), surroundings.Calendar.Seconds)
        : SecondOf(costs.Month.End);

    public void BeginSlot() =>
        (_month, _peak, _net) = (costs.Month.Number, costs.Month.Number == _month ? Math.Max(_peak, _net) : 0, 0);

    /// <summary>Counts the slot, or a span of it.</summary>
    public void Count(Energy net) => _net += net.WattHours;

    private long SecondOf(long unixSecond) => unixSecond - surroundings.Calendar.Start.ToUnixTimeSeconds();
}
