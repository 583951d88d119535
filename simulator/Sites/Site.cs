using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Sites;

/// <summary>
/// All that stands behind one participant's meter. In each slot, after <see cref="Surroundings.Prepare"/>, call
/// <see cref="Plan"/>, then <see cref="Follow"/> if it has traded, then <see cref="Run()"/> whole or in parts.
/// This class runs and meters the devices, and a <see cref="SitePlanner"/> decides for them. Sites share nothing that
/// they change, so each may run on its own thread.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Site
{
    private readonly ParticipantSettings _participant;
    private readonly Surroundings _surroundings;
    private readonly Device[] _devices;
    private readonly Plant _plant;
    private readonly Forecaster _forecaster;
    private readonly int _slotSeconds;
    private SitePlanner _planner;
    private Meter _meter;
    private int _elapsed;
    private int _rehearsedUntil;
    private (double Load, double Generation) _seen;
    private (double Wanted, double Made) _heat;

    public Site(ParticipantSettings participant, Surroundings surroundings)
        : this(participant, surroundings, surroundings.Scenario.Tariffs[participant.Tariff])
    {
    }

    private Site(ParticipantSettings participant, Surroundings surroundings, Tariff tariff)
    {
        (_participant, _surroundings, _slotSeconds) = (participant, surroundings, surroundings.Calendar.SlotSeconds);
        var random = new SeededRandom(surroundings.Scenario.Seed, participant.Name).For("forecast");
        _devices = DeviceTypes.Build(participant);
        _plant = new Plant(_devices, surroundings);
        _forecaster = new Forecaster(participant.Get(ForecastSettings.Key), surroundings.Calendar, random);
        _planner = new SitePlanner(tariff, surroundings, _devices, _plant, _forecaster);
        CapacityKwh = _plant.Stores.Sum(store => store.CapacityWattHours) / 1000;
        IsCommunal = _devices.Any(device => device is Battery { IsCommunal: true });
    }

    public IReadOnlyList<Device> Devices => _devices;

    /// <summary>
    /// Whether what it wins, or another tariff alone, can change what it does. If not, only islands and calls set it
    /// apart from itself alone.
    /// </summary>
    public bool FollowsAwards => _planner.FollowsAwards;

    /// <summary>The most that its loads take at once.</summary>
    public double PeakLoadKw => _devices.Sum(device => device.PeakKw);

    public double CapacityKwh { get; }

    public double StoredKwh
    {
        get
        {
            double stored = 0;
            foreach (var store in _plant.Stores)
            {
                stored += store.StoredWattHours;
            }

            return stored / 1000;
        }
    }

    /// <summary>
    /// Watt-hours of heat that its heat loads want and its own devices do not make, which a boiler or a neighbour must;
    /// negative if it has heat to spare. After <see cref="Plan"/> it is for the coming slot, after a run for that span.
    /// </summary>
    public double HeatWanted => _plant.Heat.Net;

    /// <summary>Whether it has a communal battery, and so plans after its neighbours.</summary>
    public bool IsCommunal { get; }

    /// <summary>After <see cref="Plan"/>: the heat that it will want and make in the slot.</summary>
    internal DeviceEnergy PlannedHeat => _plant.Heat;

    /// <summary>The heat that it has wanted and made so far in the slot.</summary>
    internal DeviceEnergy MeteredHeat => new() { Load = _heat.Wanted, Generation = _heat.Made };

    /// <summary>After <see cref="Plan"/>: its forecast, for a node that deals ahead.</summary>
    internal Horizon Ahead => _planner.Ahead;

    /// <summary>Begins the slot: decides what it would do alone, and what else it would do at which price.</summary>
    /// <param name="rate">Its tariff in the slot.</param>
    /// <param name="islanded">Whether its supplier is out of reach.</param>
    /// <param name="outlook">Filled in for its node.</param>
    /// <param name="neighbours">For a communal battery: what they expect to lack; negative for a surplus.</param>
    public void Plan(in Rate rate, bool islanded, ref Outlook outlook, Energy neighbours = default)
    {
        _planner.Plan(rate, islanded, neighbours, _meter, ref outlook);
        (_elapsed, _seen, _heat) = (0, default, default);

        // With a perfect forecast, the planner's last rehearsal is what will happen.
        _rehearsedUntil = _forecaster.IsPerfect ? _slotSeconds : 0;
    }

    /// <summary>Moves its devices to what it has won.</summary>
    public void Follow(in Award award)
    {
        if (_planner.Follow(award))
        {
            _rehearsedUntil = 0;
        }
    }

    /// <summary>
    /// What it would do over the next seconds, and how far it could depart from that. Nothing changes.
    /// </summary>
    public Headroom Look(int seconds)
    {
        Rehearse(seconds);
        var room = _plant.Measure();
        var meter = _meter;
        var counted = meter.Count(_plant.Flow);
        var give = Energy.Max(Dither(room.CanGive, seconds), counted.Stored);
        return new Headroom(
            counted.Net,
            give,
            Energy.Max(Dither(room.CanTake, seconds), -counted.Stored),
            Energy.Min(Dither(room.Reserve, seconds), give),
            counted.Load,
            counted.Generation - counted.Curtailed,
            Energy.Min(Dither(room.OffWindow, seconds), counted.Load));
    }

    /// <summary>Runs the rest of the slot.</summary>
    public Delivery Run() => Run(_slotSeconds - _elapsed);

    /// <summary>Runs the next seconds of the slot.</summary>
    public Delivery Run(int seconds, in Dispatch dispatch = default)
    {
        Rehearse(seconds);
        var dispatched = dispatch != default || _meter.IsOwed;
        if (dispatched)
        {
            _plant.Commit(dispatch, _meter.Apportion(dispatch, _plant.Measure()));
        }
        else
        {
            _plant.Commit();
        }

        (_elapsed, _rehearsedUntil) = (_elapsed + seconds, 0);
        if (_plant.HasHeat)
        {
            var heat = _plant.Heat;
            _heat = (_heat.Wanted + heat.Load, _heat.Made + heat.Generation);
        }

        ref var flow = ref _plant.Flow;
        if (_forecaster.Remembers)
        {
            _seen = (_seen.Load + flow.Load - flow.Scheduled, _seen.Generation + flow.Generation - flow.Dispatched);
            if (_elapsed == _slotSeconds)
            {
                _forecaster.Remember(_surroundings.Slot, _seen.Load, _seen.Generation);
            }
        }

        var delivery = dispatched ? _meter.Count(flow) + dispatch.Change : _meter.Count(flow);
        _planner.Peak?.Count(delivery.Net);
        return delivery;
    }

    /// <summary>Fails or repairs a device, at once. A failed device neither takes nor gives.</summary>
    public void SetFailed(string device, bool failed)
    {
        var found = Find(device) ?? throw new BadInputException(
            $"{_participant.Name} has no device '{device}'.", Spelling.Suggest(
                device, _devices.Select(each => each.Name)));
        if (found.Failed != failed)
        {
            (found.Failed, _rehearsedUntil) = (failed, 0);
            _planner.Forget();
        }
    }

    /// <summary>Its state between two slots.</summary>
    public SiteState Save() => new(
        SiteState.CurrentVersion,
        _meter.Remainders,
        [.. _forecaster.History],
        [.. _devices.Select(device => new DeviceState(device.Name, device.Failed, device.State.ToArray()))])
    {
        Peak = _planner.Peak?.State,
    };

    /// <summary>
    /// Takes up a saved state. Devices are matched by name, so their settings may have changed since.
    /// </summary>
    public void Restore(SiteState state)
    {
        _meter = (state.Version == SiteState.CurrentVersion ? Meter.From(state.Remainders) : null)
            ?? throw new BadInputException(
                $"The saved state of {_participant.Name} has version {state.Version}, which this release cannot read.",
                "Use the release that saved it, or start afresh.");
        _forecaster.Restore(state.History);
        if (state.Peak is { } peak)
        {
            _planner.Peak?.State = peak;
        }

        foreach (var saved in state.Devices)
        {
            if (Find(saved.Name) is { } device && device.State.Length == saved.Values.Length)
            {
                saved.Values.CopyTo(device.State);
                device.Failed = saved.Failed;
                device.Restored();
            }
        }
    }

    /// <summary>A twin in the same state, made between two slots. It plans by the tariff for the bill alone.</summary>
    public Site Copy()
    {
        var tariff = _surroundings.Scenario.Tariffs[_participant.Tariff];
        var twin = new Site(_participant, _surroundings, tariff.Alone ?? tariff);
        twin.Restore(Save());
        return twin;
    }

    private Device? Find(string name) => Array.Find(_devices, device => device.Name == name);

    private void Rehearse(int seconds)
    {
        if (seconds <= 0 || _elapsed + seconds > _slotSeconds)
        {
            throw new ArgumentOutOfRangeException(
                nameof(seconds), seconds, "The span must lie within the planned slot.");
        }

        if (_rehearsedUntil != _elapsed + seconds)
        {
            _rehearsedUntil = _elapsed + seconds;
            _plant.RehearseFree(_elapsed, _rehearsedUntil);
            _plant.RehearseStores(_planner.Target);
        }
    }

    /// <summary>
    /// Rounds down over a long span; over short ones it gives the whole watt-hours of a running total.
    /// </summary>
    private Energy Dither(double wattHours, int seconds)
    {
        var before = wattHours < 100
            ? wattHours / seconds * (_surroundings.Calendar.SecondOf(_surroundings.Slot) + _elapsed)
            : 0;
        return new Energy((long)(Math.Floor(before + wattHours + 1e-6) - Math.Floor(before + 1e-6)));
    }
}
