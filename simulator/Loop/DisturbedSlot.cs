using System.Runtime.InteropServices;
using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Frequency;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;

namespace Exchange.Simulator.Loop;

/// <summary>Runs a slot that a fault touches, as a row of spans in each of which nothing begins or ends.</summary>
internal sealed class DisturbedSlot
{
    private readonly DeliveryRecord _record;
    private readonly SlotInputs _inputs;
    private readonly SimulatedSite?[] _sites;
    private readonly Timeline _timeline;
    private readonly BatchRunner _threads;
    private readonly Func<int, Slot, bool>? _inEmergency;
    private readonly ReserveDispatcher _reserves;
    private readonly EmergencyCalls _emergencies;
    private readonly DispatchPlan[] _plans;
    private readonly bool[] _declared;
    private readonly List<Failure> _failures = [];
    private readonly Action<int, int> _look;
    private readonly Action<int, int> _run;
    private readonly int _slotSeconds;
    private ReadOnlyMemory<Award> _awards;

    // The span under way, in seconds of the slot.
    private int _from;
    private int _to;

    public DisturbedSlot(
        DeliveryRecord record,
        SimulatedSite?[] sites,
        Timeline timeline,
        BatchRunner threads,
        Func<int, Slot, bool>? inEmergency)
    {
        (_record, _inputs, _sites, _timeline) = (record, record.Inputs, sites, timeline);
        (_threads, _inEmergency, _look, _run) = (threads, inEmergency, Look, Run);
        _slotSeconds = record.Setup.Rules.SlotSeconds;
        _plans = new DispatchPlan[record.Sites.Length];
        _declared = new bool[record.Sites.Length];
        _reserves = new ReserveDispatcher(record.Setup, _inputs, _plans);
        _emergencies = new EmergencyCalls(record.Setup, _inputs, _plans, timeline.Islands, _reserves);
        Frequency = new FrequencyResponse(record.Setup, _inputs, _plans, timeline, _reserves);
        timeline.Changed += FollowFailures;
    }

    public FrequencyResponse Frequency { get; }

    private int Seconds => _to - _from;

    /// <summary>Whether a fault touches the slot that starts at the timeline's second.</summary>
    public bool IsNeededFrom(long start) =>
        _timeline.Islands.Any || Frequency.IsActive || _timeline.NextChange < start + _slotSeconds;

    /// <summary>Adds the emergencies that owners have declared in the market, unknown to the scenario.</summary>
    public void AddDeclaredEmergencies()
    {
        for (var i = 0; _inEmergency is not null && i < _declared.Length; i++)
        {
            _declared[i] = !_inputs.Emergencies[i] && _inEmergency(i, _inputs.Slot);
            _inputs.Emergencies[i] |= _declared[i];
            _record.Emergencies[i] |= _declared[i];
        }
    }

    public void Deliver(long start, ReadOnlyMemory<Award> awards)
    {
        _awards = awards;
        _reserves.OpenSlot(awards.Span);
        for (_from = 0; _from < _slotSeconds; _from = _to)
        {
            _timeline.MoveTo(start + _from);
            DeliverSpan(start);
        }
    }

    /// <summary>Stops or repairs the devices whose failures are in force.</summary>
    public void SetFailures(bool failed) =>
        _failures.ForEach(failure => _sites[failure.Participant]?.SetFailed(failure.Device, failed));

    private void FollowFailures()
    {
        SetFailures(failed: false);
        _failures.Clear();
        _failures.AddRange(_timeline.Failures);
        SetFailures(failed: true);
    }

    private void DeliverSpan(long start)
    {
        var offBalance = Frequency.IsActive;
        var (imbalance, until) = offBalance ? Frequency.ImbalanceAt(start + _from) : (0, Timing.Never);
        _to = (int)Math.Min(Math.Min(until, _timeline.NextChange) - start, _slotSeconds);
        for (var zone = 0; zone < _record.IslandSeconds.Length; zone++)
        {
            _record.IslandSeconds[zone] += _timeline.Islands.Holds(zone) ? Seconds : 0;
            if (_timeline.Cut[zone])
            {
                NoteCut(zone);
            }
        }

        _threads.Run(_look);
        foreach (var members in _timeline.Islands.Members)
        {
            IslandBalance.Apply(_plans, CollectionsMarshal.AsSpan(members));
        }

        _reserves.OpenSpan(_from, _to, _timeline.Cut);
        _emergencies.Apply(afterGate: _from > 0);
        if (offBalance)
        {
            Frequency.Respond(imbalance, Seconds);
        }

        SlotChecks.Islands(_inputs.Slot, _timeline.Islands, _plans);
        _threads.Run(_run);
    }

    /// <summary>Adds the span to the link's cut, which it continues if the link was out just before.</summary>
    private void NoteCut(int zone)
    {
        foreach (ref var cut in CollectionsMarshal.AsSpan(_inputs.Cuts))
        {
            if (cut.Zone == zone && cut.To == _from)
            {
                cut = cut with { To = _to };
                return;
            }
        }

        _inputs.Cuts.Add(new LinkCut(zone, _from, _to));
    }

    private void Look(int first, int end)
    {
        var awards = _awards.Span;
        for (var i = first; i < end; i++)
        {
            var (site, participant) = (_sites[i]?.Site, _record.Setup.Participants[i]);
            if (_from == 0)
            {
                site?.Follow(awards[i]);
            }

            _record.Emergencies[i] |= _timeline.Emergencies[i];
            _plans[i] = new DispatchPlan
            {
                Room = site?.Look(Seconds) ?? default,
                Position = InSpan(awards[i].Position),
                Forecast = InSpan(_inputs.Outlooks[i].Net),
                Urgent = _timeline.Emergencies[i] || _declared[i] ? InSpan(participant.EmergencyLimit) : Energy.Zero,
                Capacity = InSpan(participant.Capacity),
                Tier = participant.Tier,
            };
        }
    }

    private void Run(int first, int end)
    {
        for (var i = first; i < end; i++)
        {
            _sites[i]?.RunSpan(Seconds, _plans[i]);
        }
    }

    private Energy InSpan(Energy perSlot) => ProRata.Between(perSlot, _from, _to, _slotSeconds);
}
