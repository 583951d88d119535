using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Sites;

/// <summary>
/// A site's decisions: what it expects of a slot, what it offers, and how its devices meet an award. It rehearses the
/// <see cref="Plant"/> but never runs it, and leaves the <see cref="Site"/> a <see cref="Target"/> to run by. It is a
/// struct inside its site, because the loop's speed depends on how few objects it touches. Never copy it.
/// </summary>
internal struct SitePlanner
{
    /// <summary>
    /// A net this close to zero is the meter's rounding, and does not decide which way the site may trade.
    /// </summary>
    private const long Rounding = 2;

    private readonly Surroundings _surroundings;
    private readonly Tariff _tariff;
    private readonly Device[] _devices;
    private readonly Plant _plant;
    private readonly Forecaster _forecaster;
    private readonly SlotCosts? _costs;
    private readonly FlexBook _book;
    private readonly Planning _planning;
    private readonly bool _canSpill;
    private readonly bool _plansOverlap;
    private readonly bool _hasBattery;
    private readonly int _slotSeconds;
    private Horizon? _horizon;
    private StorageTarget _target;
    private Rate _rate;
    private long _expected;

    public SitePlanner(Tariff tariff, Surroundings surroundings, Device[] devices, Plant plant, Forecaster forecaster)
    {
        (_tariff, _surroundings, _devices, _plant, _forecaster) = (tariff, surroundings, devices, plant, forecaster);
        _slotSeconds = surroundings.Calendar.SlotSeconds;
        _costs = surroundings.CostsOf(tariff);
        _book = new FlexBook(_costs);
        _canSpill = _devices.Any(device => device.AvoidsNegativePrices);
        _horizon = _devices.Any(device => device.LooksAhead) ? NewHorizon() : null;
        var weighsPeak = _horizon is not null && tariff.Charges?.HasCapacityCharge == true;
        Peak = weighsPeak ? new PeakWatch(surroundings, _costs!) : null;
        _planning = new Planning(surroundings, _book, _horizon) { Peak = Peak };
        var planners = _devices.Count(device => device.EludesForecast || device is Storage { CapacityWattHours: > 0 });
        _plansOverlap = _horizon is not null && planners > 1;
        _hasBattery = plant.Stores.Any(store => store.CapacityWattHours > 0);
        FollowsAwards = _devices.Any(device => device.IsFlexible || (device.LooksAhead && tariff.Alone is not null))
            || (_canSpill && (tariff.Export.Min < 0 || tariff.Alone?.Export.Min < 0));
    }

    /// <inheritdoc cref="Site.FollowsAwards"/>
    public bool FollowsAwards { get; }

    /// <summary>Null unless a device may weigh a capacity charge.</summary>
    public PeakWatch? Peak { get; }

    public readonly StorageTarget Target => _target;

    /// <summary>After <see cref="Plan"/>: the forecast of the hours ahead.</summary>
    public Horizon Ahead => (_horizon ??= NewHorizon()).Refreshed(_planning);

    private bool Bids => _expected >= -Rounding;

    private bool Asks => _expected <= Rounding;

    /// <summary>Decides what the site would do alone, and what else it would do at which price.</summary>
    public void Plan(in Rate rate, bool islanded, Energy neighbours, in Meter meter, ref Outlook outlook)
    {
        _planning.Neighbours = neighbours.WattHours;
        Peak?.BeginSlot();
        Begin(rate, islanded);
        _plant.RehearseFree(0, _slotSeconds);
        ref var flow = ref _plant.Flow;
        if (!_forecaster.IsPerfect)
        {
            var (load, generation) =
                _forecaster.Foresee(_surroundings.Slot, flow.Load - flow.Scheduled, flow.Generation);
            _plant.Assume(load, generation);
        }

        _plant.RehearseStores(default);
        _planning.Net = flow.Load - flow.Generation;
        foreach (var store in _plant.Stores)
        {
            store.Offer(_planning);
        }

        _expected = _book.IsEmpty && !_target.Spills ? Expected(flow.Net, meter) : SettleAlone(meter);
        _target = _target with { Steers = !_forecaster.IsPerfect && _expected == 0 };

        outlook.Net = new Energy(_expected);
        outlook.Peers = _costs?.Peers ?? default;
        outlook.Flexibility.Clear();
        outlook.Reserve = _book.IsEmpty ? Energy.Zero : _book.Show(Bids, Asks, ref outlook.Flexibility);
    }

    /// <summary>Shifts the devices to meet an award, and says whether any was shifted.</summary>
    public bool Follow(in Award award)
    {
        if (_book.IsEmpty)
        {
            return false;
        }

        // Contracts meet its own flexibility first, just as its node reckoned when it bid.
        var shifted = _plant.FreeShift;
        var open = _expected - (award.ContractBought - award.ContractSold).WattHours;
        var more = Bids ? _book.Take(-open, _rate.Export) : 0;
        var less = Asks ? _book.Give(open, _rate.Import, reserve: false) : 0;
        open += more - less;
        more += Bids ? _book.Take(award.Bought.WattHours - Math.Max(open, 0), -Price.Limit) : 0;
        less += _book.Give(award.Sold.WattHours - Math.Max(-open, 0), Asks ? Price.Limit : null, reserve: true);
        if (more == 0 && less == 0)
        {
            return false;
        }

        _target = new StorageTarget(
            _expected + more - less, _plant.FreeShift - shifted, !_forecaster.IsPerfect, _target.Spills);
        return true;
    }

    /// <summary>Drops what was forecast of the hours ahead, since a device has failed or come back.</summary>
    public void Forget() => _horizon?.Forget();

    private Horizon NewHorizon() => new(_surroundings, _plant.Free, _forecaster, _tariff, _canSpill);

    private void Begin(in Rate supplier, bool islanded)
    {
        var rate = _costs is null ? supplier : _costs.Peers.Limits(supplier);
        var spills = _canSpill && rate.Export < Price.Zero;
        (_rate, _target) = (rate, new StorageTarget(0, 0, false, spills));
        _planning.PeerLimit = rate.Import.Millionths / 1e6;
        _planning.Import = _costs?.Unit.CostFromSupplier(supplier.Import) ?? _planning.PeerLimit;
        _planning.Export = spills ? 0 : rate.Export.Millionths / 1e6;
        _planning.Islanded = islanded;
        _book.Clear(rate);
        foreach (var device in _devices)
        {
            (device.WattHours, device.Shift) = (0, 0);
            device.Plan(_planning);
        }
    }

    private long SettleAlone(in Meter meter)
    {
        ref var flow = ref _plant.Flow;
        var rehearsed = flow.Net;
        var net = _book.SettleAlone(rehearsed, _planning);
        if (_plansOverlap)
        {
            _book.Hedge(_planning.Horizon.PriceRange, _hasBattery);
        }

        var spilled = _target.Spills ? Math.Clamp(-net, 0, flow.Yielding) : 0;
        if (spilled > 0)
        {
            _book.Add(null, spilled, 0, taken: true, peersOnly: true);
        }

        if (_forecaster.IsPerfect && (spilled > 0 || _book.HasMoved))
        {
            _plant.RehearseFree(0, _slotSeconds);
            _plant.RehearseStores(_target);
        }

        return Expected(net + spilled, meter);
    }

    /// <summary>A perfect forecast knows how the meter will round, too.</summary>
    private long Expected(double net, Meter copy) =>
        _forecaster.IsPerfect ? copy.Count(_plant.Flow).Net.WattHours : Meter.Round(net);
}
