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
    private readonly ReserveDesk _desk;
    private readonly EmergencyCalls _emergencies;
    private readonly Stance[] _stances;
    private readonly Tally[] _tallies;
    private readonly int _slotSeconds;

    public DisturbedSlot(SlotRecord record, Community community, Timeline timeline, Islands islands)
    {
        (_record, _sheet, _community, _timeline, _islands) = (record, record.Sheet, community, timeline, islands);
        _slotSeconds = record.Setup.Rules.SlotSeconds;
        _stances = new Stance[record.Sites.Length];
        _tallies = new Tally[record.Sites.Length];
        _desk = new ReserveDesk(record.Setup, _sheet, _stances);
        _emergencies = new EmergencyCalls(record.Setup, _sheet, _stances, islands, _desk);
        Frequency = new FrequencyResponse(record.Setup, _sheet, _stances, timeline, islands, _desk);
    }

    public FrequencyResponse Frequency { get; }

    /// <summary>Brings the islands and the failed devices up to a second.</summary>
    /// <returns>Whether any event began or ended.</returns>
    public bool MoveTo(long second)
    {
        if (!_timeline.MoveTo(second))
        {
            return false;
        }

        _islands.Update(_timeline.Cut);
        _community.Fail(_timeline.Failures);
        return true;
    }

    /// <summary>Whether a fault touches the slot that starts at the timeline's second.</summary>
    public bool IsNeededFrom(long start) => _islands.Any || Frequency.IsActive || _timeline.NextTurn < start + _slotSeconds;

    public void Deliver(long start)
    {
        Array.Clear(_tallies);
        _desk.OpenSlot();
        for (var i = 0; i < _stances.Length; i++)
        {
            _community.Members[i].Site?.Follow(_sheet.Awards[i]);
        }

        for (var from = 0; from < _slotSeconds;)
        {
            MoveTo(start + from);
            from = DeliverSpan(start, from);
        }

        for (var i = 0; i < _stances.Length; i++)
        {
            ref readonly var tally = ref _tallies[i];
            var seconds = _record.IslandSeconds[_community.Members[i].Zone];
            _community.Record(i, tally.Delivered, new Reading(tally.Delivered.Net, tally.Outage, seconds, tally.Called));
            _community.RecordAlone(i, tally.Alone, new Reading(tally.Alone.Net, Energy.Zero, seconds));
        }
    }

    /// <returns>The second of the slot at which the span ended.</returns>
    private int DeliverSpan(long start, int from)
    {
        var offBalance = Frequency.IsActive;
        var (imbalance, until) = offBalance ? Frequency.ImbalanceAt(start + from) : (0, Timing.Never);
        var to = (int)Math.Min(Math.Min(until, _timeline.NextTurn) - start, _slotSeconds);

        Look(from, to);
        foreach (var members in _islands.Members)
        {
            IslandBalance.Apply(_stances, CollectionsMarshal.AsSpan(members));
        }

        _desk.OpenSpan(from, to, _timeline.Cut);
        _emergencies.Apply(afterGate: from > 0);
        if (offBalance)
        {
            Frequency.Respond(imbalance, to - from);
        }

        Run(to - from);
        return to;
    }

    private void Look(int from, int to)
    {
        for (var i = 0; i < _stances.Length; i++)
        {
            var participant = _record.Setup.Participants[i];
            var urgent = _timeline.Emergencies[i] ? participant.EmergencyLimit : Energy.Zero;
            _record.Emergencies[i] |= _timeline.Emergencies[i];
            _stances[i] = new Stance
            {
                Room = _community.Members[i].Site?.Look(to - from) ?? default,
                Position = ProRata.Between(_sheet.Awards[i].Position, from, to, _slotSeconds),
                Forecast = ProRata.Between(_sheet.Outlooks[i].Net, from, to, _slotSeconds),
                Urgent = ProRata.Between(urgent, from, to, _slotSeconds),
                Tier = participant.Tier,
            };
        }
    }

    private void Run(int seconds)
    {
        for (var zone = 0; zone < _record.IslandSeconds.Length; zone++)
        {
            _record.IslandSeconds[zone] += _islands.Holds(zone) ? seconds : 0;
        }

        for (var i = 0; i < _stances.Length; i++)
        {
            if (_community.Members[i] is not { Site: { } site, Twin: { } twin, Zone: var zone })
            {
                continue;
            }

            ref var stance = ref _stances[i];
            ref var tally = ref _tallies[i];
            var islanded = _islands.Holds(zone);
            var delivery = site.Run(seconds, stance.Dispatch);
            SlotChecks.Followed(_sheet.Slot, stance.Net, delivery.Net);

            // What a utility buys for the frequency passes through its meter to the grid.
            tally.Delivered += delivery with { Net = delivery.Net + stance.Relayed };
            tally.Called += stance.Called;
            tally.Outage += islanded ? delivery.Net - stance.Called : Energy.Zero;
            tally.Alone += twin.Run(seconds, islanded ? Isolated(twin, seconds) : default);
        }

        SlotChecks.Islands(_sheet.Slot, _islands, _stances);
    }

    private static Dispatch Isolated(Site site, int seconds)
    {
        var stance = new Stance { Room = site.Look(seconds) };
        IslandBalance.KeepToPosition(ref stance);
        return stance.Dispatch;
    }

    private record struct Tally(Delivery Delivered, Delivery Alone, Energy Outage, Energy Called);
}
