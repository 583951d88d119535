using Exchange.Simulator.Devices;

namespace Exchange.Simulator.Sites;

/// <summary>What a site's storage works towards over a slot, in watt-hours.</summary>
/// <param name="Aim">The net promised to peers; zero if nothing was flexed for them.</param>
/// <param name="AimAtRest">What was traded for loads, which storage with no part in the promise leaves alone.</param>
/// <param name="Steers">Whether to correct the errors of a forecast.</param>
/// <param name="Spills">Whether to curtail rather than export beyond the aim.</param>
internal readonly record struct StorageTarget(double Aim, double AimAtRest, bool Steers, bool Spills);

/// <summary>
/// The devices of one site, run together. Every span is first rehearsed, which leaves their states alone, and then
/// committed; so a forecast or a look ahead that turns out right costs nothing more.
/// </summary>
internal sealed class Plant
{
    private const int OffWindowSeconds = 300;

    private readonly Device[] _all;
    private readonly Surroundings _surroundings;
    private readonly double[] _netByStep;
    private DeviceEnergy _flow;
    private int _from;
    private int _until;

    public Plant(Device[] devices, Surroundings surroundings)
    {
        (_all, _surroundings) = (devices, surroundings);
        Free = [.. devices.Where(device => device is not Storage).OrderBy(device => device.RunOrder)];
        Stores = [.. devices.OfType<Storage>()];
        _netByStep = new double[Stores.Length > 0 ? surroundings.Calendar.StepsPerSlot : 0];
        HasHeat = Free.Any(device => device.RunOrder != 0);
    }

    /// <summary>All but the storage.</summary>
    public Device[] Free { get; }

    public Storage[] Stores { get; }

    public ref DeviceEnergy Flow => ref _flow;

    /// <summary>The flexibility in use by all but the storage.</summary>
    public double FreeShift
    {
        get
        {
            double shift = 0;
            foreach (var device in Free)
            {
                shift += device.Shift;
            }

            return shift;
        }
    }

    public bool HasHeat { get; }

    /// <summary>The heat wanted, as load, and the heat made, as generation, in the span last rehearsed.</summary>
    public DeviceEnergy Heat
    {
        get
        {
            DeviceEnergy heat = default;
            foreach (var device in Free)
            {
                heat.Load += Math.Max(device.RehearsedHeat, 0);
                heat.Generation -= Math.Min(device.RehearsedHeat, 0);
            }

            return heat;
        }
    }

    /// <summary>Runs all but the storage between two seconds of the slot.</summary>
    public void RehearseFree(int from, int until)
    {
        (_from, _until, _flow) = (from, until, default);
        foreach (var device in Free)
        {
            device.Mark();
            (device.Rehearsed, device.RehearsedHeat) = (0, 0);
        }

        for (int at = from, step = 0; at < until; step++)
        {
            var moment = _surroundings.StepAt(at, until);
            var net = RunFree(ref moment);
            if (_netByStep.Length > 0)
            {
                _netByStep[step] = net;
            }

            at += moment.Seconds;
        }

        foreach (var device in Free)
        {
            device.Swap();
            AddToFlow(device);
        }
    }

    /// <summary>Puts a forecast of the whole slot in the place of what the rehearsal showed.</summary>
    public void Assume(double load, double generation)
    {
        var yielding = _flow.Generation > 0 ? _flow.Yielding / _flow.Generation : 1;
        (_flow.Load, _flow.Generation, _flow.Yielding) = (load + _flow.Scheduled, generation, generation * yielding);
        Array.Fill(_netByStep, (_flow.Load - generation) / _netByStep.Length);
    }

    /// <summary>Has the storage answer what <see cref="RehearseFree"/> left.</summary>
    public void RehearseStores(in StorageTarget target)
    {
        (_flow.Stored, _flow.Spilled) = (0, 0);
        if (Stores.Length > 0)
        {
            RunStores(target);
        }

        if (target.Spills)
        {
            _flow.Spilled = Math.Clamp((Math.Min(target.Aim, 0) * Span.Share) - _flow.Net, 0, _flow.Yielding);
        }
    }

    /// <summary>How far the span last rehearsed could be bent.</summary>
    public ExactHeadroom Measure()
    {
        var span = Span;
        double give = 0, take = 0, reserve = 0, pausable = 0;
        foreach (var store in Stores)
        {
            store.Swap();
            var (down, up) = (Room(store, span, -1), Room(store, span, 1));
            (give, take, reserve) = (give + down, take + up, reserve + (store.ServesEmergencies ? down : 0));
            store.Swap();
        }

        foreach (var device in Free)
        {
            pausable += Pausable(device, span) ? device.Rehearsed : 0;
        }

        return new ExactHeadroom(give, take, reserve, _flow.Load, _flow.Generation - _flow.Spilled, pausable);
    }

    /// <summary>Makes the span last rehearsed real, as it was.</summary>
    public void Commit()
    {
        if (_flow.Spilled > 0)
        {
            Commit(default, default);
            return;
        }

        foreach (var device in _all)
        {
            device.Swap();
            device.WattHours += device.Rehearsed;
        }
    }

    /// <summary>Makes it real, with what a dispatch changes.</summary>
    public void Commit(in Dispatch dispatch, in Cuts cuts)
    {
        CommitFree(cuts);
        foreach (var store in Stores)
        {
            store.Swap();
        }

        Amend(-dispatch.Reserve.WattHours, reserveOnly: true);
        Amend(dispatch.Battery.WattHours, reserveOnly: false);
        foreach (var store in Stores)
        {
            store.WattHours += store.Rehearsed;
        }
    }

    private Moment Span => _surroundings.SpanOf(_from, _until);

    private static bool Pausable(Device device, in Moment span) =>
        device.Rehearsed > 0 && device.CanPause(span, Math.Max(OffWindowSeconds, span.Seconds));

    private static double Room(Storage store, in Moment span, int direction)
    {
        var (least, most) = store.Range(span, store.Rehearsed);
        return store.Failed ? 0 : Math.Max(0, direction < 0 ? store.Rehearsed - least : most - store.Rehearsed);
    }

    private static double ShareOf(double part, double whole) => whole > 0 ? Math.Clamp(part / whole, 0, 1) : 0;

    private double RunFree(ref Moment moment)
    {
        double net = 0;
        foreach (var device in Free)
        {
            if (device.Failed)
            {
                device.Idle(ref moment);
                continue;
            }

            var heat = moment.HeatWanted;
            var taken = device.Run(ref moment);
            device.Rehearsed += taken;
            device.RehearsedHeat += moment.HeatWanted - heat;
            net += taken;
        }

        return net;
    }

    private void AddToFlow(Device device)
    {
        if (device.Rehearsed > 0)
        {
            _flow.Load += device.Rehearsed;
            _flow.Scheduled += device.Role == DeviceRole.Scheduled ? device.Rehearsed : 0;
        }
        else if (device.Rehearsed < 0)
        {
            _flow.Generation -= device.Rehearsed;
            _flow.Dispatched -= device.Role == DeviceRole.Scheduled ? device.Rehearsed : 0;
            _flow.Yielding -= device.AvoidsNegativePrices ? device.Rehearsed : 0;
        }
    }

    private void RunStores(in StorageTarget target)
    {
        foreach (var store in Stores)
        {
            store.Mark();
            store.Rehearsed = 0;
        }

        for (int at = _from, step = 0; at < _until; step++)
        {
            var moment = _surroundings.StepAt(at, _until);
            (moment.Net, moment.Steers) = (_netByStep[step], target.Steers);

            // Storage at rest goes first, so that it neither feeds nor drains storage that is trading.
            RunStores(ref moment, target.AimAtRest, shifted: false);
            RunStores(ref moment, target.Aim, shifted: true);
            at += moment.Seconds;
        }

        foreach (var store in Stores)
        {
            store.Swap();
            _flow.Stored += store.Rehearsed;
        }
    }

    private void RunStores(ref Moment moment, double aim, bool shifted)
    {
        moment.Aim = aim == 0 ? 0 : aim * moment.Share;
        foreach (var store in Stores)
        {
            if (store.Shift != 0 == shifted && !store.Failed)
            {
                var taken = store.Run(ref moment);
                store.Rehearsed += taken;
                moment.Net += taken;
            }
        }
    }

    /// <summary>Loads that can wait are shed first; the rest, and generators, all give up the same share.</summary>
    private void CommitFree(in Cuts cuts)
    {
        var span = Span;
        var paused = cuts.OffWindow > 0 ? ShareOf(cuts.OffWindow, Measure().OffWindow) : 0;
        var deferred = ShareOf(cuts.Shed, _flow.Scheduled);
        var shed = ShareOf(cuts.Shed - _flow.Scheduled, _flow.Load - _flow.Scheduled - cuts.OffWindow);
        var spilled = ShareOf(_flow.Spilled, _flow.Yielding);
        var curtailed = ShareOf(cuts.Curtail, _flow.Generation - _flow.Spilled);
        foreach (var device in Free)
        {
            var kept = device switch
            {
                { Rehearsed: < 0 } => (1 - curtailed) * (device.AvoidsNegativePrices ? 1 - spilled : 1),
                { Role: DeviceRole.Scheduled } => 1 - deferred,
                _ => (1 - shed) * (paused > 0 && Pausable(device, span) ? 1 - paused : 1),
            };
            CommitShare(device, kept);
        }
    }

    /// <summary>
    /// A device that got only a share of its energy ends between where it would be with none and with all.
    /// </summary>
    private void CommitShare(Device device, double kept)
    {
        for (var at = _from; at < _until && kept < 1 && !device.State.IsEmpty;)
        {
            var moment = _surroundings.StepAt(at, _until);
            device.Idle(ref moment);
            at += moment.Seconds;
        }

        if (kept < 1)
        {
            device.Blend(kept);
        }
        else
        {
            device.Swap();
        }

        device.WattHours += device.Rehearsed * kept;
        device.RehearsedHeat *= device.RehearsedHeat < 0 ? kept : 1;
    }

    /// <summary>Shares a change among the storage by the room that each has.</summary>
    private void Amend(double change, bool reserveOnly)
    {
        var span = Span;
        double RoomOf(Storage store) =>
            reserveOnly && !store.ServesEmergencies ? 0 : Room(store, span, Math.Sign(change));
        double room = 0;
        foreach (var store in Stores)
        {
            room += RoomOf(store);
        }

        foreach (var store in change != 0 && room > 0 ? Stores : [])
        {
            store.Rehearsed = store.Amend(store.Rehearsed, store.Rehearsed + (change * RoomOf(store) / room));
        }
    }
}
