using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Web;

namespace Exchange.Simulator.Report;

/// <summary>
/// What the report keeps of a run's slots. The limits give the community each quarter-hour of a year, ten zones each
/// hour and 1,000 participants each day, in under 10 MiB.
/// </summary>
internal sealed class Recording(MarketSetup setup, Calendar calendar)
{
    private readonly History _community = new(calendar, 1, maxCells: 40_000, budget: 1_200_000);
    private readonly History _zones = new(calendar, setup.Zones.Count, maxCells: 110_000, budget: 1_100_000);
    private readonly History _participants = new(calendar, setup.SiteCount, 400_000, budget: 3_900_000);
    private readonly Episodes _outages = new(setup.Zones.Count);
    private readonly Episodes _emergencies = new(setup.Participants.Count);

    private readonly int[] _zoneOf = [.. setup.Participants.Select(participant => participant.Zone)];
    private readonly Tally[] _participantTallies = new Tally[setup.SiteCount];
    private readonly Tally[] _zoneTallies = new Tally[setup.Zones.Count];
    private readonly Tally[] _zoneTalliesOfSlot = new Tally[setup.Zones.Count];
    private readonly ZoneTally[] _zoneMarkets = new ZoneTally[setup.Zones.Count];
    private Tally _communityTally;
    private NetworkTally _network;
    private int _slots;

    public void Add(SlotRecord record)
    {
        AddParticipants(record);
        AddZones(record);
        _network.Add(record);
        _slots++;
        if (_participants.EndsAt(_slots))
        {
            CloseParticipants();
        }

        if (_zones.EndsAt(_slots))
        {
            CloseZones();
        }

        if (_community.EndsAt(_slots))
        {
            CloseCommunity();
        }
    }

    /// <summary>The page's data, as <c>Web/src/report/data.ts</c> describes it.</summary>
    public object Describe(Summary summary, IReadOnlyList<string> assumptions) => new
    {
        Format = 1,
        Summary = summary,
        Assumptions = assumptions,
        Start = calendar.Start.ToUnixTimeSeconds(),
        TimeZone = PageTimeZone.Of(calendar.TimeZone, calendar.Start, calendar.End),
        setup.Rules.Mechanism,
        Tariffs = setup.Participants.Take(setup.SiteCount).Max(member => member.Tariff) + 1,
        setup.Zones,
        Participants = setup.Participants.Take(setup.SiteCount).Select(member => new { member.Name, member.Zone }),
        Outages = _outages,
        Emergencies = _emergencies,
        Histories = new { Community = _community.Pack(), Zones = _zones.Pack(), Participants = _participants.Pack() },
    };

    private void AddParticipants(SlotRecord record)
    {
        Array.Clear(_zoneTalliesOfSlot);
        for (var i = 0; i < _participantTallies.Length; i++)
        {
            var tally = Tally.Of(record, i);
            if (record.Companions[i] is { } companion)
            {
                var heat = Tally.Of(record, companion);
                _zoneTalliesOfSlot[_zoneOf[companion]].Add(heat);
                tally.Pay(heat);
            }

            _participantTallies[i].Add(tally);
            _zoneTalliesOfSlot[_zoneOf[i]].Add(tally);
            if (record.Emergencies[i])
            {
                _emergencies.Add(i, _slots, calendar.SlotSeconds, tally.Unserved, tally.UnservedAlone);
            }
        }
    }

    private void AddZones(SlotRecord record)
    {
        for (var zone = 0; zone < _zoneTallies.Length; zone++)
        {
            ref readonly var tally = ref _zoneTalliesOfSlot[zone];
            _zoneTallies[zone].Add(tally);
            if (setup.Zones[zone].Carrier == Carrier.Electricity)
            {
                _communityTally.Add(tally);
            }

            _zoneMarkets[zone].Add(record.Sheet.Zones[zone]);
            if (record.IslandSeconds[zone] > 0)
            {
                _outages.Add(zone, _slots, record.IslandSeconds[zone], tally.Unserved, tally.UnservedAlone);
            }
        }
    }

    private void CloseParticipants()
    {
        for (var i = 0; i < _participantTallies.Length; i++)
        {
            _participantTallies[i].WriteTo(_participants, i);
        }

        Array.Clear(_participantTallies);
        _participants.CloseInterval();
    }

    private void CloseZones()
    {
        for (var zone = 0; zone < _zoneTallies.Length; zone++)
        {
            _zoneMarkets[zone].WriteTo(_zones, zone);

            // The page offers no view of a lone zone, whose accounts are the community's.
            if (_zoneTallies.Length > 1)
            {
                _zoneTallies[zone].WriteTo(_zones, zone);
                _zoneTallies[zone].WriteGridAloneTo(_zones, zone);
            }
        }

        Array.Clear(_zoneMarkets);
        Array.Clear(_zoneTallies);
        _zones.CloseInterval();
    }

    private void CloseCommunity()
    {
        _communityTally.WriteTo(_community, 0);
        _communityTally.WriteGridAloneTo(_community, 0);
        _network.WriteTo(_community);
        (_communityTally, _network) = (default, default);
        _community.CloseInterval();
    }
}
