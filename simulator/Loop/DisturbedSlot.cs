using System.Runtime.InteropServices;
using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Frequency;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Loop;

/// <summary>Delivers a slot that a fault touches, as a row of spans in each of which nothing begins or ends.</summary>
internal sealed class DisturbedSlot
{
    private readonly SlotRecord _record;
    private readonly SlotSheet _sheet;
    private readonly Community _community;
    private readonly Timeline _timeline;
    private readonly Islands _islands;
    private readonly ReserveDispatcher _reserves;
    private readonly EmergencyCalls _emergencies;
    private readonly DispatchPlan[] _plans;
    private readonly SpanSums[] _sums;
    private readonly Action<int, int> _look;
    private readonly Action<int, int> _run;
    private readonly int _slotSeconds;

    // The span under way, in seconds of the slot.
    private int _from;
    private int _to;

    public DisturbedSlot(SlotRecord record, Community community, Timeline timeline, Islands islands)
    {
        (_record, _sheet, _community, _timeline, _islands) = (record, record.Sheet, community, timeline, islands);
        _slotSeconds = record.Setup.Rules.SlotSeconds;
        (_look, _run) = (Look, Run);
        _plans = new DispatchPlan[record.Sites.Length];
        Declared = new bool[record.Sites.Length];
        _sums = new SpanSums[record.Sites.Length];
        _reserves = new ReserveDispatcher(record.Setup, _sheet, _plans);
        _emergencies = new EmergencyCalls(record.Setup, _sheet, _plans, islands, _reserves);
        Frequency = new FrequencyResponse(record.Setup, _sheet, _plans, timeline, islands, _reserves);
    }

    public FrequencyResponse Frequency { get; }

    /// <summary>Who is in an emergency for the whole slot that the scenario does not know of.</summary>
    public bool[] Declared { get; }

    private int Seconds => _to - _from;

    /// <summary>Brings the islands and the failed devices up to a second.</summary>
    public void MoveTo(long second)
    {
        if (_timeline.MoveTo(second))
        {
            _islands.Update(_timeline.Cut);
            _community.Fail(_timeline.Failures);
        }
    }

    /// <summary>Whether a fault touches the slot that starts at the timeline's second.</summary>
    public bool IsNeededFrom(long start) =>
        _islands.Any || Frequency.IsActive || _timeline.NextChange < start + _slotSeconds;

    public void Deliver(long start)
    {
        _reserves.OpenSlot();
        for (_from = 0; _from < _slotSeconds; _from = _to)
        {
            MoveTo(start + _from);
            DeliverSpan(start);
        }
    }

    private void DeliverSpan(long start)
    {
        var offBalance = Frequency.IsActive;
        var (imbalance, until) = offBalance ? Frequency.ImbalanceAt(start + _from) : (0, Timing.Never);
        _to = (int)Math.Min(Math.Min(until, _timeline.NextChange) - start, _slotSeconds);
        for (var zone = 0; zone < _record.IslandSeconds.Length; zone++)
        {
            _record.IslandSeconds[zone] += _islands.Holds(zone) ? Seconds : 0;
        }

        _community.Share(_look);
        foreach (var members in _islands.Members)
        {
            IslandBalance.Apply(_plans, CollectionsMarshal.AsSpan(members));
        }

        _reserves.OpenSpan(_from, _to, _timeline.Cut);
        _emergencies.Apply(afterGate: _from > 0);
        if (offBalance)
        {
            Frequency.Respond(imbalance, Seconds);
        }

        SlotChecks.Islands(_sheet.Slot, _islands, _plans);
        _community.Share(_run);
    }

    private void Look(int first, int end)
    {
        for (var i = first; i < end; i++)
        {
            var (site, participant) = (_community.Members[i].Site, _record.Setup.Participants[i]);
            if (_from == 0)
            {
                _sums[i] = default;
                site?.Follow(_sheet.Awards[i]);
            }

            _record.Emergencies[i] |= _timeline.Emergencies[i];
            _plans[i] = new DispatchPlan
            {
                Room = site?.Look(Seconds) ?? default,
                Position = InSpan(_sheet.Awards[i].Position),
                Forecast = InSpan(_sheet.Outlooks[i].Net),
                Urgent = _timeline.Emergencies[i] || Declared[i] ? InSpan(participant.EmergencyLimit) : Energy.Zero,
                Tier = participant.Tier,
            };
        }
    }

    private void Run(int first, int end)
    {
        for (var i = first; i < end; i++)
        {
            if (_community.Members[i] is not { Site: { } site, Twin: { } twin, Zone: var zone })
            {
                continue;
            }

            ref readonly var plan = ref _plans[i];
            ref var sums = ref _sums[i];
            var islanded = _islands.Holds(zone);
            var delivery = site.Run(Seconds, plan.Dispatch);
            SlotChecks.Followed(_sheet.Slot, plan.Net, delivery.Net);

            // What a utility buys for the frequency passes through its meter to the grid.
            sums.Delivered += delivery with { Net = delivery.Net + plan.Relayed };
            sums.Called += plan.Called;
            sums.Outage += islanded ? delivery.Net - plan.Called : Energy.Zero;
            sums.Alone += twin.Run(Seconds, islanded ? Isolated(twin, Seconds) : default);
            if (_to == _slotSeconds)
            {
                var cut = _record.IslandSeconds[zone];
                var reading = new Reading(sums.Delivered.Net, sums.Outage, cut, sums.Called);
                _community.Record(i, sums.Delivered, reading);
                _community.RecordAlone(i, sums.Alone, new Reading(sums.Alone.Net, Energy.Zero, cut));
            }
        }
    }

    private Energy InSpan(Energy perSlot) => ProRata.Between(perSlot, _from, _to, _slotSeconds);

    private static Dispatch Isolated(Site site, int seconds)
    {
        var plan = new DispatchPlan { Room = site.Look(seconds) };
        IslandBalance.KeepToPosition(ref plan);
        return plan.Dispatch;
    }

    private record struct SpanSums(Delivery Delivered, Delivery Alone, Energy Outage, Energy Called);
}
