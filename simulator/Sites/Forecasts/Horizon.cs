using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Weather;

namespace Exchange.Simulator.Sites;

/// <summary>One stretch of a forecast.</summary>
/// <param name="Second">When it begins.</param>
/// <param name="Seconds">How long it is.</param>
/// <param name="NetKw">The mean power of all but the storage and the loads that choose their time.</param>
/// <param name="Import">What a kWh from the supplier is expected to cost, with charges and VAT.</param>
/// <param name="Export">What a surplus is expected to be worth.</param>
/// <param name="Spread">The deviation of the error in those prices.</param>
public readonly record struct Prospect(
    long Second, int Seconds, double NetKw, double Import, double Export, double Spread)
{
    public long End => Second + Seconds;

    /// <summary>
    /// The mean price of running a load: the site's own surplus first, and the rest from the supplier.
    /// </summary>
    public double PriceFor(double kilowatts) =>
        NetKw >= 0 || Export >= Import ? Import
        : -NetKw >= kilowatts ? Export
        : Import + ((Import - Export) * NetKw / kilowatts);
}

/// <summary>All that a site's devices may know of the future. It counts seconds, not hours of the clock.</summary>
public sealed class Horizon
{
    private const int Day = 86_400;

    private readonly Surroundings _surroundings;
    private readonly Device[] _devices;
    private readonly Forecaster _forecaster;
    private readonly Tariff _tariff;
    private readonly bool _canSpill;
    private readonly SeededRandom _priceRandom;
    private readonly Known[] _known;
    private readonly Prospect[] _periods;
    private readonly Conditions _scratch = new();
    private readonly bool _isSteady;
    private long _now = -1;

    // The numbers of the period at the buffer's start and of the first not yet in it, and the part of it in use.
    private long _origin;
    private long _next;
    private int _start;
    private int _count;

    internal Horizon(Surroundings surroundings, Device[] devices, Forecaster forecaster, Tariff tariff, bool canSpill)
    {
        (_surroundings, _forecaster, _tariff, _canSpill) = (surroundings, forecaster, tariff, canSpill);
        _devices = devices;
        _priceRandom = forecaster.Random.For("prices");
        _known = new Known[surroundings.PeriodCount];
        _periods = new Prospect[2 * surroundings.PeriodCount];
        _isSteady = forecaster.IsPerfect && forecaster.Settings is { Prices: PriceKnowledge.Known, PriceError: 0 };
        surroundings.LookAhead();
    }

    /// <summary>
    /// The coming slot, and then periods of <see cref="PeriodSeconds"/>; the first of those may be shorter.
    /// </summary>
    public ReadOnlySpan<Prospect> Periods => _periods.AsSpan(_start, _count);

    public int PeriodSeconds => _surroundings.PeriodSeconds;

    /// <summary>The periods before the scenario's end, so that no plan counts on a time that never comes.</summary>
    public ReadOnlySpan<Prospect> WithinRun
    {
        get
        {
            var (end, count) = (_surroundings.Calendar.Seconds, _count);
            while (_now < end && Periods[count - 1].Second >= end)
            {
                count--;
            }

            return Periods[..count];
        }
    }

    /// <summary>Whether the site's load and generation will be just as forecast.</summary>
    internal bool IsExact => _forecaster.IsPerfect;

    /// <summary>The least and the most that a kWh is expected to cost the site at any time.</summary>
    internal (double Least, double Most) PriceRange
    {
        get
        {
            var (least, most) = (double.MaxValue, double.MinValue);
            foreach (ref readonly var period in Periods)
            {
                least = Math.Min(least, period.NetKw < 0 ? Math.Min(period.Export, period.Import) : period.Import);
                most = Math.Max(most, period.Import);
            }

            return (least, most);
        }
    }

    /// <summary>The import price expected over a span, seen from an earlier second. It may lie in the past.</summary>
    public double ImportPrice(long from, long until, long now) =>
        GuessCost(from, until) + PriceError(from / _surroundings.Calendar.SlotSeconds, LeadOf(from, now));

    /// <summary>The price at which a peer's kWh is expected to cost as much as the supplier's.</summary>
    internal double PeerPriceIn(in Prospect period) => _tariff.Charges is { } charges
        ? charges.CostsOver(period.Second, period.End).PeerMillionthsAt(period.Import) / 1e6
        : period.Import;

    /// <summary>Any span, with its clock and season but no weather. It is good until the next is asked for.</summary>
    internal Moment WithoutWeather(long second, int seconds) => _surroundings.SeasonOf(second, seconds, _scratch);

    /// <summary>Forgets what was worked out, since a device has failed or been repaired.</summary>
    internal void Forget()
    {
        Array.Clear(_known);
        _next = 0;
    }

    internal Horizon Refreshed(Planning plan)
    {
        var slot = plan.Slot;
        if (_now == slot.Second)
        {
            return this;
        }

        // A forecast that does not change as time passes slides along the buffer, and only its new end is worked out.
        var (first, count) = (slot.Second / PeriodSeconds, _known.Length);
        var slides = _isSteady && slot.Second > _now && first < _next && first + count - _origin <= _periods.Length;
        (_origin, _next) = slides ? (_origin, _next) : (first - 1, first + 1);
        _now = slot.Second;
        var seen = _forecaster.Settings.Prices == PriceKnowledge.Yesterday ? SeenSpread() : 0;
        for (; _next < first + count; _next++)
        {
            _periods[_next - _origin] = Foresee(_next, seen);
        }

        var (present, rest) = (Foresee(first, seen), (int)(((first + 1) * PeriodSeconds) - _now - slot.Seconds));
        (_start, _count) = ((int)(first - _origin), count);
        if (rest > 0)
        {
            _periods[_start--] = present with { Second = _now + slot.Seconds, Seconds = rest };
            _count++;
        }

        _periods[_start] = new Prospect(_now, slot.Seconds, present.NetKw, plan.Import, plan.Export, 0);
        return this;
    }

    private static int LeadOf(long second, long now) => 1 + (int)(Math.Max(0, second - now) / 3600);

    private Prospect Foresee(long number, double seenSpread)
    {
        var (second, settings) = (number * PeriodSeconds, _forecaster.Settings);
        ref var known = ref _known[number % _known.Length];
        if (known.End != second + PeriodSeconds)
        {
            known = Learn(number);
        }

        var lead = LeadOf(second, _now);
        if (known.Lead != lead)
        {
            var slot = second / _surroundings.Calendar.SlotSeconds;
            (known.Lead, known.Errors, known.PriceError) =
                (lead, _forecaster.Errors(slot, lead), PriceError(slot, lead));
        }

        var (load, generation) = _forecaster.Remembers ? _forecaster.Recall(Math.Max(second, _now), _now) : known.Watts;
        var export = known.Export + (_tariff.Export.Min < _tariff.Export.Max ? known.PriceError : 0);
        return new Prospect(
            second,
            PeriodSeconds,
            (known.Scheduled + (load * known.Errors.Load) - (generation * known.Errors.Generation)) / 1000,
            known.Import + known.PriceError,
            _canSpill && generation > load ? Math.Max(export, 0) : export,
            settings.PriceError > 0 ? double.Hypot(settings.PriceError * Math.Sqrt(lead), seenSpread) : seenSpread);
    }

    private Known Learn(long number)
    {
        var moment = _surroundings.PeriodAt(number);
        var end = moment.Second + moment.Seconds;
        double load = 0, generation = 0, scheduled = 0;
        foreach (var device in _devices)
        {
            if (device is { Failed: false, Role: DeviceRole.Scheduled })
            {
                scheduled += device.Expect(ref moment) / moment.Hours;
            }
            else if (!device.Failed && !_forecaster.Remembers)
            {
                var watts = device.Expect(ref moment) / moment.Hours;
                (load, generation) = (load + Math.Max(watts, 0), generation - Math.Min(watts, 0));
            }
        }

        return new Known
        {
            End = end,
            Watts = (load, generation),
            Scheduled = scheduled,
            Import = GuessCost(moment.Second, end),
            Export = GuessWorth(moment.Second, end),
        };
    }

    /// <summary>What a kWh from the supplier will cost. Charges are known ahead, whatever the forecast.</summary>
    private double GuessCost(long from, long until)
    {
        var import = Guess(_tariff.Import, from, until);
        return (_tariff.Charges?.CostsOver(from, until) ?? default).CostFromSupplier(import);
    }

    /// <summary>What a kWh to the supplier will earn.</summary>
    private double GuessWorth(long from, long until)
    {
        var export = Guess(_tariff.Export, from, until);
        var isNetMetered = _tariff.Charges is { NetMetering: not NetMetering.None };
        return (isNetMetered ? Price.Max(export, Guess(_tariff.Import, from, until)) : export).Millionths / 1e6;
    }

    /// <summary>Rounded as the market rounds, so that equal prices compare as equal.</summary>
    private Price Guess(Series prices, long from, long until)
    {
        var back = _forecaster.Settings.Prices == PriceKnowledge.Yesterday ? Day : 0;
        return new Price((long)Math.Round(prices.Mean(from - back, until - back) * 1e6, MidpointRounding.AwayFromZero));
    }

    private double PriceError(long slot, int lead) =>
        _forecaster.Settings.PriceError is > 0 and var spread
            ? spread * Forecaster.Updates(_priceRandom, slot, lead)
            : 0;

    /// <summary>The root mean square of how far each of the last 24 hours' prices was from the day before.</summary>
    private double SeenSpread()
    {
        double squares = 0;
        for (var second = _now - Day; second < _now; second += 3600)
        {
            var error = _tariff.Import.At(second) - _tariff.Import.At(second - Day);
            squares += error * error;
        }

        return Math.Sqrt(squares / 24);
    }

    private struct Known
    {
        public long End;
        public (double Load, double Generation) Watts;
        public double Scheduled;
        public double Import;
        public double Export;
        public int Lead;
        public (double Load, double Generation) Errors;
        public double PriceError;
    }
}
