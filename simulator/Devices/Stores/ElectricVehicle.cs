using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

/// <summary>
/// A battery that is away for part of each day, and must reach a target before it leaves. It never feeds the site.
/// </summary>
internal sealed class ElectricVehicle(Settings map, Calendar calendar) : Device(map.Get(s_soc) * map.Get(s_kwh) * 1000)
{
    private static readonly Key<double> s_kwh = Key.Default("kwh", Kind.Positive(1e6), 60, "Its capacity.");
    private static readonly Key<double> s_kw = Key.Default("kw", Ranges.Kilowatts, 7, "The charger's power.");

    private static readonly Key<double> s_efficiency =
        Key.Default("efficiency", Ranges.Efficiency, 0.9, "The share of that which is stored.");

    private static readonly Key<double> s_soc =
        Key.Default("soc", Ranges.Share, 0.6, "Its charge at the start, as a share.");

    private static readonly Key<double> s_target =
        Key.Default("target", Ranges.Share, 0.8, "The charge that it must leave with.");

    private static readonly Key<int> s_leaves =
        Key.Default("leaves", Ranges.Clock, "07:30", "When it leaves each day.");

    private static readonly Key<int> s_returns = Key.Default("returns", Ranges.Clock, "18:00", "When it is back.");

    private static readonly Key<double> s_trip =
        Key.Default("trip_kwh", Kind.Number(0, 1e6), 10, "What it uses while away.");

    private static readonly Key<string> s_policy =
        Key.Default(
            "policy",
            Kind.Choice("immediate", "optimal"),
            "immediate",
            "Whether it charges at once, or when that is cheapest.");

    private readonly double _capacity = map.Get(s_kwh) * 1000;
    private readonly double _target = map.Get(s_target) * map.Get(s_kwh) * 1000;
    private readonly double _kw = map.Get(s_kw);
    private readonly double _efficiency = map.Get(s_efficiency);
    private readonly double _trip = map.Get(s_trip) * 1000;
    private readonly DailyWindow _daily = new(map.Get(s_leaves), map.Get(s_returns));
    private readonly ValueCurve? _values = map.Get(s_policy) == "optimal" ? new() : null;
    private (long Opens, long Closes) _away;
    private double _secondsHome;

    public static Variant<DeviceFactory> Type { get; } = new(
        "ev",
        "An electric car and its charger.",
        [s_kwh, s_kw, s_efficiency, s_soc, s_target, s_leaves, s_returns, s_trip, s_policy],
        Read);

    public override DeviceRole Role => DeviceRole.Scheduled;

    public override double? Level => State[0] / _capacity;

    public override double PeakKw => _kw;

    public override bool IsFlexible => _values is not null;

    public override bool LooksAhead => _values is not null;

    public override void Plan(Planning plan)
    {
        var slot = plan.Slot;
        if (slot.Second >= _away.Closes)
        {
            _away = _daily.After(calendar, slot.Second);
        }

        _secondsHome = slot.Seconds - slot.Overlap(_away.Opens, _away.Closes);
        if (_values is null || _secondsHome == 0)
        {
            return;
        }

        // If it comes home in this slot, it is the next departure that counts, and the rest of the trip comes first.
        var returning = slot.Second >= _away.Opens;
        var leaves = returning ? _daily.After(calendar, _away.Closes).Opens : _away.Opens;
        var stored = returning ? Math.Max(0, State[0] - Driven(slot)) : State[0];
        if (stored >= _target - 1e-6)
        {
            return;
        }

        _values.FillBy(leaves, _target - stored, _kw, _efficiency, plan.Horizon.Periods);
        _values.Offer(plan, this, 0, _kw * _secondsHome / 3.6, 0, _efficiency);
    }

    public override double Run(ref Moment moment)
    {
        var home = moment.Seconds - moment.Overlap(_away.Opens, _away.Closes);
        var leaving = moment.Second < _away.Opens;
        if (!leaving)
        {
            Idle(ref moment);
        }

        var wanted = home == 0 ? 0 : _values is null ? _kw * home / 3.6 : Shift * home / _secondsHome;
        var taken = Math.Clamp((_target - State[0]) / _efficiency, 0, Math.Max(wanted, 0));
        State[0] = Math.Min(_capacity, State[0] + (taken * _efficiency));
        if (leaving)
        {
            Idle(ref moment);
        }

        return taken;
    }

    public override void Idle(ref Moment moment) => State[0] = Math.Max(0, State[0] - Driven(moment));

    /// <summary>A car that charges at once puts back its trip as it comes home.</summary>
    public override double Expect(ref Moment moment)
    {
        var (back, leaves) = new DailyWindow(_daily.Until, _daily.From).After(calendar, moment.Second);
        return _values is null && _kw > 0 && back >= 0
            ? _kw * moment.Overlap(back, Math.Min(leaves, back + (_trip / _efficiency * 3.6 / _kw))) / 3.6
            : 0;
    }

    protected internal override void Restored() => State[0] = Math.Clamp(State[0], 0, _capacity);

    private static DeviceFactory Read(Settings map)
    {
        var (window, most) =
            (new DailyWindow(map.Get(s_returns), map.Get(s_leaves)), map.Get(s_target) * map.Get(s_kwh));
        if (window.From == window.Until)
        {
            throw map.Error(s_returns, "It returns at the time that it leaves.", "Give two different times of day.");
        }

        if (map.Get(s_trip) > most)
        {
            throw map.Error(
                s_trip,
                "The trip takes more than it leaves with.",
                $"Give from 0 to {BasicKind.Show(most)} kWh, or raise 'target'.");
        }

        if (map.Get(s_trip) > map.Get(s_kw) * map.Get(s_efficiency) * window.Length / 3600)
        {
            map.At(s_kw).Warn(
                "The charger cannot put back a day's trip before the next, so the car will miss its target.");
        }

        return context => new ElectricVehicle(map, context.Calendar);
    }

    private double Driven(in Moment moment) =>
        _trip * moment.Overlap(_away.Opens, _away.Closes) / Math.Max(1, _away.Closes - _away.Opens);
}
