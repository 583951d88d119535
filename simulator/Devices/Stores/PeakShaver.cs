using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

/// <summary>A power that a site's import should stay under, and what each kWh above it costs on top.</summary>
internal readonly record struct ImportLimit(double Kilowatts, double Penalty)
{
    public static ImportLimit None => new(double.PositiveInfinity, 0);
}

/// <summary>
/// Chooses the import that a battery should keep its site under. A higher limit costs its capacity charge once. A lower
/// one costs losses and missed cheap hours on every day left in the month, for which the hours ahead stand in. The sum
/// is convex in the limit, so a bisection on its slope finds the least.
/// </summary>
internal sealed class PeakShaver(BatterySettings settings)
{
    /// <summary>The share of the range of limits to which the best is found.</summary>
    private const double Precision = 1 / 4096.0;

    private readonly ValueCurve _values = new();

    /// <summary>
    /// The limit for a forecast that errs, whose noise would only ever raise a peak: the one that is already paid for,
    /// or the mean load, below which no peak can stay.
    /// </summary>
    public static ImportLimit Cautious(Planning plan, PeakWatch peak)
    {
        double energy = 0, seconds = 0;
        foreach (ref readonly var period in plan.Horizon.WithinRun)
        {
            (energy, seconds) = (energy + (period.NetKw * period.Seconds), seconds + period.Seconds);
        }

        return new ImportLimit(Math.Max(peak.PeakKw, energy / seconds), PenaltyOf(plan, peak));
    }

    /// <param name="plan">The slot and its forecast.</param>
    /// <param name="peak">The month so far.</param>
    /// <param name="stored">The charge above the battery's floor.</param>
    /// <param name="room">The most that it can hold above that floor.</param>
    public ImportLimit Choose(Planning plan, PeakWatch peak, double stored, double room)
    {
        var periods = plan.Horizon.WithinRun;
        var now = periods[0] with { NetKw = plan.Net * 3.6 / periods[0].Seconds };
        var (low, high) = (peak.PeakKw, now.NetKw + settings.Kw);
        foreach (ref readonly var period in periods[1..])
        {
            high = Math.Max(high, period.NetKw + settings.Kw);
        }

        var penalty = PenaltyOf(plan, peak);
        var repeats = Math.Max(1, (double)peak.SecondsLeft / (periods[^1].End - now.Second));
        var step = high * Precision;
        if (low >= high || !PaysToRaise(low))
        {
            return new ImportLimit(low, penalty);
        }

        while (high - low > step)
        {
            var middle = (low + high) / 2;
            (low, high) = PaysToRaise(middle) ? (middle, high) : (low, middle);
        }

        return new ImportLimit(high + step, penalty);

        bool PaysToRaise(double kilowatts) =>
            repeats * (WorthUnder(kilowatts + step) - WorthUnder(kilowatts)) > peak.CostPerKw * step;

        double WorthUnder(double kilowatts)
        {
            var limit = new ImportLimit(kilowatts, penalty);
            _values.Plan(plan.Horizon.WithinRun, room, settings.Kw, settings.OneWay, limit);
            _values.StepBack(now, now.Seconds, settings.Kw, settings.Kw, settings.OneWay, limit);
            return _values.WorthOf(stored);
        }
    }

    /// <summary>Breaking the limit for one slot must cost more than raising it.</summary>
    private static double PenaltyOf(Planning plan, PeakWatch peak) => 2 * peak.CostPerKw / plan.Slot.Hours;
}
