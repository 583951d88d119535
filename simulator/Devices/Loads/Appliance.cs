using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;
using NodaTime;

namespace Exchange.Simulator.Devices;

/// <summary>A job of fixed power and length that is done once a day, inside a window.</summary>
internal sealed class Appliance(Appliance.Job job, Calendar calendar) : Device(NoWindow, 0)
{
    // The state: when the window of the job last worked on closes, and the seconds of work done in it.
    private const int Closing = 0;
    private const int Done = 1;
    private const double NoWindow = -1;
    private const double Negligible = 1e-6;

    private static readonly Key<double> s_kw =
        Key.Default("kw", Kind.Positive(ScenarioLimits.Kilowatts), 1, "Its power while it runs.");

    private static readonly Key<Duration> s_length =
        Key.Default("runs_for", Kind.DurationBetween("1s", "24h"), "1h", "How long the job takes.");

    private static readonly Key<int> s_earliest = Key.Default("earliest", Ranges.Clock, "00:00", "When it may start.");

    private static readonly Key<int> s_latest =
        Key.Default("latest", Ranges.Clock, "24:00", "When it must have finished.");

    private static readonly Key<bool> s_interruptible =
        Key.Default("interruptible", Kind.Flag, false, "Whether it may pause.");

    private static readonly Key<Pattern> s_pattern = Key.Default(
        "pattern", Kind.Choice<Pattern>(
            ), "normal", "When it runs: at once, at the cheapest time, or under max_price.");

    private static readonly Key<double> s_maxPrice =
        Key.Optional("max_price", Ranges.Price, "The most that 'acceptance' pays.");

    private readonly bool _bids = job.Interruptible && job.Pattern != Pattern.Normal;
    private readonly ValueCurve? _values = job is { Interruptible: true, Pattern: Pattern.Prediction } ? new() : null;
    private (long Opens, long Closes) _window;
    private (double From, double Until) _running;

    public enum Pattern
    {
        Normal,
        Prediction,
        Acceptance,
    }

    public static Variant<DeviceFactory> Type { get; } = new(
        "appliance",
        "A daily job, such as a wash, that can wait for a better price.",
        [s_kw, s_length, s_earliest, s_latest, s_interruptible, s_pattern, s_maxPrice],
        Read);

    public override DeviceRole Role => DeviceRole.Scheduled;

    public override double PeakKw => job.Kw;

    public override bool IsFlexible => _bids;

    public override bool LooksAhead =>
        job.Pattern == Pattern.Prediction || (job.Pattern == Pattern.Acceptance && !_bids);

    protected internal override bool EludesForecast => job.Pattern != Pattern.Normal;

    private double Left => job.Seconds - (State[Closing] == _window.Closes ? State[Done] : 0);

    public override void Plan(Planning plan)
    {
        var slot = plan.Slot;
        var end = slot.Second + slot.Seconds;
        if (slot.Second >= _window.Closes)
        {
            _window = job.Window.After(calendar, Math.Max(slot.Second, (long)State[Closing] - 1));
        }

        if (Left < Negligible && _window.Closes < end)
        {
            _window = job.Window.After(calendar, _window.Closes);
        }

        var (from, left) = (Math.Max(slot.Second, _window.Opens), Left);
        _running = default;
        if (from >= end || left < Negligible)
        {
            return;
        }

        // A window that the clocks cut short still gets its job, as far as it goes.
        var begun = left < job.Seconds;
        var fits = begun || from + left <= _window.Closes || from == _window.Opens;
        if (_bids && (fits || _window.Opens >= 0))
        {
            _running = (from, Math.Min(end, _window.Closes));
            BidFor(left, plan);
        }
        else if (fits)
        {
            var start = begun || job.Pattern == Pattern.Normal ? from : ChooseStart(from, end, plan.Horizon.Periods);
            _running = start is { } second ? (second, Math.Min(second + left, _window.Closes)) : default;
        }
    }

    public override double Run(ref Moment moment)
    {
        var seconds = moment.Overlap(_running.From, _running.Until);
        if (_bids && seconds > 0)
        {
            seconds *= Shift * 3.6 / job.Kw / (_running.Until - _running.From);
        }

        Idle(ref moment);
        State[Done] += seconds;
        return job.Kw * seconds / 3.6;
    }

    public override void Idle(ref Moment moment)
    {
        if (State[Closing] != _window.Closes)
        {
            (State[Closing], State[Done]) = (_window.Closes, 0);
        }
    }

    public override double Expect(ref Moment moment)
    {
        double seconds = 0;
        for (var at = moment.Second; job.Pattern == Pattern.Normal && at < moment.Second + moment.Seconds;)
        {
            (var opens, at) = job.Window.After(calendar, at);
            var start = Math.Max(opens, 0);
            seconds += opens >= 0 || job.Seconds <= at ? moment.Overlap(start, Math.Min(start + job.Seconds, at)) : 0;
        }

        return job.Kw * seconds / 3.6;
    }

    private static DeviceFactory Read(Settings map)
    {
        var job = new Job(
            map.Get(s_kw),
            map.Get(s_length).TotalSeconds,
            new DailyWindow(map.Get(s_earliest), map.Get(s_latest)),
            map.Get(s_interruptible),
            map.Get(s_pattern),
            map.Get(s_pattern) == Pattern.Acceptance ? map.Get(s_maxPrice) : 0);
        return job.Seconds <= job.Window.Length
            ? context => new Appliance(job, context.Calendar)
            : throw map.Error(
                s_length,
                "The job is longer than its window from 'earliest' to 'latest'.",
                $"Give it from 1s to {BasicKind.Show(job.Window.Length / 3600.0)}h, or widen the window.");
    }

    private void BidFor(double left, Planning plan)
    {
        var now = Math.Min(left, _running.Until - _running.From);
        if (job.Pattern == Pattern.Acceptance)
        {
            plan.Bid(this, job.Kw * now / 3.6, job.MaxPrice);
            return;
        }

        if (plan.Horizon.Periods[^1].Spread > 0)
        {
            BidAtThresholds(left, now, plan);
            return;
        }

        // With certain prices, the job is valued like a store to be filled, which also counts parts of periods.
        var energy = job.Kw * now / 3.6;
        _values!.FillBy(_window.Closes, job.Kw * left / 3.6, job.Kw, efficiency: 1, plan.Horizon.Periods);
        foreach (var (size, value) in _values.Pieces)
        {
            plan.Bid(this, Math.Min(size, energy), value);
            energy -= size;
        }
    }

    private void BidAtThresholds(double left, double now, Planning plan)
    {
        var periods = plan.Horizon.Periods;
        var length = plan.Horizon.PeriodSeconds;
        var first = periods[1].Seconds < length ? 2 : 1;
        var last = first;
        while (last < periods.Length && periods[last].End <= _window.Closes)
        {
            last++;
        }

        // The odd seconds face the threshold of all the work that is left, and the rest that of one period less.
        var work = (int)Math.Ceiling((left - Negligible) / length);
        Span<double> thresholds = stackalloc double[Math.Max(work, 1)];
        PriceThresholds.Fill(thresholds, periods[first..last], job.Kw);
        var odd = Math.Min(now, left - ((thresholds.Length - 1) * length));
        plan.Bid(this, job.Kw * odd / 3.6, thresholds[^1]);
        plan.Bid(this, job.Kw * (now - odd) / 3.6, thresholds[Math.Max(work - 2, 0)]);
    }

    /// <summary>The start of an unbroken run, if that falls in this slot. Of equal runs it takes the first.</summary>
    private double? ChooseStart(long from, long slotEnd, ReadOnlySpan<Prospect> periods)
    {
        var latest = Math.Max(from, _window.Closes - job.Seconds);
        var (best, lowest) = ((double)from, MeanPrice(from, periods));
        if (job.Pattern == Pattern.Acceptance)
        {
            return lowest <= job.MaxPrice + 1e-9 ? from : null;
        }

        // The cost is linear between the starts at which either end of the run meets the end of a period.
        foreach (var period in periods)
        {
            foreach (var candidate in (ReadOnlySpan<double>)[period.End, period.End - job.Seconds])
            {
                var start = Math.Min(candidate, latest);
                var price = start > from ? MeanPrice(start, periods) : double.MaxValue;
                if (price < lowest - 1e-9 || (price <= lowest + 1e-9 && start < best))
                {
                    (best, lowest) = (start, price);
                }
            }

            if (period.End >= _window.Closes)
            {
                break;
            }
        }

        return best < slotEnd ? best : null;
    }

    private double MeanPrice(double start, ReadOnlySpan<Prospect> periods)
    {
        var (end, cost) = (start + job.Seconds, 0.0);
        var at = Math.Max(0, (int)((start - periods[1].Second) / periods[2].Seconds));
        for (; at < periods.Length && periods[at].Second < end; at++)
        {
            cost += periods[at].PriceFor(job.Kw) * Math.Max(
                0, Math.Min(end, periods[at].End) - Math.Max(start, periods[at].Second));
        }

        return cost / job.Seconds;
    }

    public sealed record Job(
        double Kw, double Seconds, DailyWindow Window, bool Interruptible, Pattern Pattern, double MaxPrice);
}
