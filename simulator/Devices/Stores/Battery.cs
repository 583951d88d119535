using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

/// <summary>
/// Counts energy, with the root of the round-trip efficiency lost each way. Its policy decides what it offers.
/// </summary>
internal sealed class Battery(BatterySettings settings) : Storage(settings.Initial)
{
    /// <summary>The share of its room that it keeps charged for a peak that its forecast misses.</summary>
    private const double GuardShare = 0.5;

    /// <summary>Against such a peak, it gives no faster than lasts this long: running empty saves nothing.</summary>
    private const double GuardHours = 4;

    private readonly ValueCurve? _values = settings.Policy == BatteryPolicy.Optimal ? new() : null;
    private PeakShaver? _shaver;
    private (double Request, double Offer) _factors;
    private double _planned;

    // With a forecast that may err: the import that it holds its site under, whatever it had planned.
    private double _guardedKw = double.PositiveInfinity;

    public static Variant<DeviceFactory> Type { get; } = new("battery", "A battery.", BatterySettings.Keys, Read);

    public override double? Level => settings.Capacity > 0 ? Stored / settings.Capacity : 0;

    public override double StoredWattHours => Stored;

    public override double CapacityWattHours => settings.Capacity;

    public override bool ServesEmergencies => settings.Emergency;

    public override bool IsFlexible => settings is not { Policy: BatteryPolicy.Own, SellAbove: null, Emergency: false };

    public override bool LooksAhead => settings is { Policy: BatteryPolicy.Optimal }
        or { Policy: BatteryPolicy.Own, SellAbove: not null, SellPrice: null };

    public bool IsCommunal => settings.Policy == BatteryPolicy.Communal;

    private ref double Stored => ref State[0];

    public override void Plan(Planning plan)
    {
        _guardedKw = double.PositiveInfinity;
        if (settings.Table is { } table)
        {
            _factors = table.At(Level!.Value, plan.Slot.LocalSecond);
        }
    }

    public override void Offer(Planning plan)
    {
        _planned = Rehearsed;
        if (!IsFlexible)
        {
            return;
        }

        var (least, most) = Range(plan.Slot, 0);
        var offeredDownTo = settings.Policy switch
        {
            BatteryPolicy.Optimal => OfferByValue(plan, least, most),
            BatteryPolicy.Lease => OfferOnLease(plan, least, most),
            BatteryPolicy.Communal => OfferToNeighbours(plan, least, most),
            BatteryPolicy.Table => OfferByTable(plan, least),
            _ => OfferAboveThreshold(plan, least),
        };
        if (settings.Emergency)
        {
            plan.Reserve(this, offeredDownTo - least);
        }
    }

    public override double Run(ref Moment moment)
    {
        var wanted = (Shift != 0 || _values is not null, moment.Steers) switch
        {
            (true, true) => moment.Aim - moment.Net,
            (true, false) => Shift == 0 ? 0 : (_planned + Shift) * moment.Share,
            _ when moment.Net > moment.Aim => (moment.Net - moment.Aim) * (_factors.Request - 1),
            _ => moment.Aim - moment.Net,
        };
        if (double.IsFinite(_guardedKw))
        {
            var lasting = Outside(Lowest(Stored) - Stored) * moment.Hours / GuardHours;
            wanted = Math.Min(wanted, Math.Max(lasting, moment.Energy(_guardedKw) - moment.Net));
        }

        var power = moment.Energy(settings.Kw);
        return Amend(0, Math.Clamp(wanted, -power, power));
    }

    public override (double Least, double Most) Range(in Moment span, double taken)
    {
        var (power, before) = (span.Energy(settings.Kw), Stored - Inside(taken));
        return (
            Math.Max(-power, Outside(Lowest(before) - before)),
            Math.Min(power, Outside(settings.Capacity - before)));
    }

    public override double Amend(double taken, double wanted)
    {
        var before = Stored - Inside(taken);
        var after = before + Inside(wanted);
        var held = Math.Clamp(after, Lowest(before), settings.Capacity);
        Stored = held;
        return held == after ? wanted : Outside(held - before);
    }

    protected internal override void Restored() => Stored = Math.Clamp(Stored, 0, settings.Capacity);

    private static DeviceFactory Read(Settings map)
    {
        var settings = new BatterySettings(map);
        return _ => new Battery(settings);
    }

    /// <summary>One that began under its reserve may stay there, but goes no lower.</summary>
    private double Lowest(double before) => Math.Min(settings.Floor, Math.Min(before, Stored));

    /// <summary>The change in the charge from what passes the terminals.</summary>
    private double Inside(double taken) => taken >= 0 ? taken * settings.OneWay : taken / settings.OneWay;

    private double Outside(double change) => change >= 0 ? change / settings.OneWay : change * settings.OneWay;

    private double OfferByValue(Planning plan, double least, double most)
    {
        if (plan is { Peak: { } watched, Horizon.IsExact: false })
        {
            return OfferOnGuard(plan, PeakShaver.Cautious(plan, watched), least, most);
        }

        var floor = Lowest(Stored);
        var (stored, room) = (Stored - floor, settings.Capacity - floor);
        var limit = plan.Peak is { } peak
            ? (_shaver ??= new(settings)).Choose(plan, peak, stored, room)
            : ImportLimit.None;
        _values!.Plan(plan.Horizon.WithinRun, room, settings.Kw, settings.OneWay, limit);

        // What would break the limit is given at any price, and nothing is taken beyond it.
        var spare = plan.Slot.Energy(limit.Kilowatts) - plan.Net;
        var (shaved, takes) = (Math.Max(0, Math.Min(-spare, -least)), Math.Min(most, Math.Max(0, spare)));
        plan.Ask(this, shaved, double.NegativeInfinity);
        _values.Offer(plan, this, stored - (shaved / settings.OneWay), takes, -least - shaved, settings.OneWay);
        return least;
    }

    /// <summary>
    /// With a forecast that errs, it plans with part of its room only. It keeps the rest charged, and spends that as
    /// the load really passes the limit.
    /// </summary>
    private double OfferOnGuard(Planning plan, ImportLimit limit, double least, double most)
    {
        var floor = double.Lerp(settings.Floor, settings.Capacity, GuardShare);
        var room = settings.Capacity - floor;
        var takes = Math.Min(most, Math.Max(0, plan.Slot.Energy(limit.Kilowatts) - plan.Net));
        _guardedKw = limit.Kilowatts;
        _values!.Plan(plan.Horizon.WithinRun, room, settings.Kw, settings.OneWay, limit);
        plan.Bid(this, Math.Min(takes, Outside(floor - Stored)), plan.Import + limit.Penalty);
        _values.Offer(plan, this, Stored - floor, takes, -least, settings.OneWay);
        return least;
    }

    private double OfferOnLease(Planning plan, double least, double most)
    {
        if (plan.PeerLimit <= 0)
        {
            return _planned;
        }

        plan.Bid(this, most - _planned, plan.PeerLimit * settings.BuyAt, peersOnly: true);
        plan.Ask(this, _planned - least, plan.PeerLimit * settings.SellAt, peersOnly: true);
        return least;
    }

    /// <summary>
    /// A pool ranks nobody by price, so it asks for no more than will be left, or it would crowd out its neighbours.
    /// </summary>
    private double OfferToNeighbours(Planning plan, double least, double most)
    {
        var target = Math.Clamp(_planned - plan.Neighbours, Math.Min(least, _planned), Math.Max(most, _planned));
        plan.Bid(this, target - _planned, plan.Import, peersOnly: true);
        plan.Ask(this, _planned - target, plan.Export, peersOnly: true);

        // Another battery on the site sees only the rest.
        plan.Neighbours += target - _planned;
        return Math.Min(target, _planned);
    }

    /// <summary>
    /// It has planned to store all that it can, and gives up what the table offers only if that sells.
    /// </summary>
    private double OfferByTable(Planning plan, double least)
    {
        var target =
            plan.Net < 0 ? Math.Clamp(plan.Net * (_factors.Offer - 1), Math.Min(least, _planned), _planned) : _planned;
        plan.Ask(this, _planned - target, Math.Max(plan.Export, 0), peersOnly: true);
        return target;
    }

    /// <summary>
    /// Energy that its site can spare costs what it takes to put back. The rest costs the highest import price ahead,
    /// so that selling never leaves the owner worse off.
    /// </summary>
    private double OfferAboveThreshold(Planning plan, double least)
    {
        if (settings.SellAbove is not { } threshold || Stored <= threshold)
        {
            return _planned;
        }

        // While it charges from its own surplus, that comes first.
        var target = _planned > 0 ? _planned : Math.Min(_planned, Math.Max(least, Outside(threshold - Stored)));
        if (settings.SellPrice is { } price)
        {
            plan.Ask(this, _planned - target, price, peersOnly: true);
        }
        else if (target < _planned)
        {
            var (needed, cheap, dear) = OwnNeed(plan);
            var spareDownTo = Math.Clamp(Outside(needed - Stored), target, _planned);
            plan.Ask(this, _planned - spareDownTo, cheap, peersOnly: true);
            plan.Ask(this, spareDownTo - target, Math.Max(cheap, dear), peersOnly: true);
        }

        return target;
    }

    /// <summary>
    /// The charge that its site needs at the slot's end, and the prices of energy above and below that.
    /// </summary>
    private (double Needed, double Cheap, double Dear) OwnNeed(Planning plan)
    {
        var periods = plan.Horizon.WithinRun[1..];
        var (floor, capacity, kw) = (settings.Floor, settings.Capacity, settings.Kw);
        var (charging, giving) = (settings.OneWay / 3.6, 1 / settings.OneWay / 3.6);
        double balance = 0, export = 0, dear = plan.Import, toEndEmpty = floor, toEndFull = capacity;
        for (var at = periods.Length - 1; at >= 0; at--)
        {
            ref readonly var period = ref periods[at];
            double drain;
            if (period.NetKw > 0)
            {
                drain = double.MinNative(period.NetKw, kw) * period.Seconds * giving;
                dear = double.MaxNative(dear, period.Import);
            }
            else
            {
                drain = double.MaxNative(period.NetKw, -kw) * period.Seconds * charging;
                export = drain < 0 ? double.MaxNative(export, period.Export) : export;
            }

            balance -= drain;
            toEndEmpty = double.ClampNative(toEndEmpty + drain, floor, capacity);
            toEndFull = double.ClampNative(toEndFull + drain, floor, capacity);
        }

        // Beyond the horizon a site that lives off its store will want all of it.
        var goesOn = periods.Length + 1 == plan.Horizon.Periods.Length;
        var refilling = export / (settings.OneWay * settings.OneWay);
        return (goesOn && balance < 0 ? toEndFull : toEndEmpty, Math.Max(plan.Export, refilling), dear);
    }
}
