using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Web;

namespace Exchange.Simulator.Report;

/// <summary>
/// What the report keeps of a run's slots. The limits give the community each quarter-hour of a year, ten zones each
/// hour and 1,000 participants each day, in under 10 MiB.
/// </summary>
internal sealed class ReportData(MarketSetup setup, Calendar calendar)
{
    private readonly History _community = new(calendar, 1, maxCells: 40_000, budget: 1_200_000);
    private readonly History _zones = new(calendar, setup.Zones.Count, maxCells: 110_000, budget: 1_100_000);
    private readonly History _participants = new(calendar, setup.SiteCount, 400_000, budget: 3_900_000);
    private readonly Episodes _outages = new(setup.Zones.Count);
    private readonly Episodes _emergencies = new(setup.Participants.Count);

    private readonly int[] _zoneOf = [.. setup.Participants.Select(participant => participant.Zone)];
    private readonly IntervalSums[] _participantSums = new IntervalSums[setup.SiteCount];
    private readonly IntervalSums[] _zoneSums = new IntervalSums[setup.Zones.Count];
    private readonly IntervalSums[] _zoneSumsOfSlot = new IntervalSums[setup.Zones.Count];
    private readonly ZoneInterval[] _zoneMarkets = new ZoneInterval[setup.Zones.Count];
    private IntervalSums _communitySums;
    private NetworkInterval _network;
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
        SharingKey = setup.Sharing?.Rules.Key,
        Tariffs = setup.Participants.Take(setup.SiteCount).Max(member => member.Tariff) + 1,
        setup.Zones,
        Participants = setup.Participants.Take(setup.SiteCount).Select(member => new { member.Name, member.Zone }),
        Outages = _outages,
        Emergencies = _emergencies,
        Histories = new { Community = _community.Pack(), Zones = _zones.Pack(), Participants = _participants.Pack() },
    };

    private void AddParticipants(SlotRecord record)
    {
        Array.Clear(_zoneSumsOfSlot);
        for (var i = 0; i < _participantSums.Length; i++)
        {
            var sums = IntervalSums.Of(record, i);
            if (record.Companions[i] is { } companion)
            {
                var heat = IntervalSums.Of(record, companion);
                _zoneSumsOfSlot[_zoneOf[companion]].Add(heat);
                sums.Pay(heat);
            }

            _participantSums[i].Add(sums);
            _zoneSumsOfSlot[_zoneOf[i]].Add(sums);
            if (record.Emergencies[i])
            {
                _emergencies.Add(i, _slots, calendar.SlotSeconds, sums.Unserved, sums.UnservedAlone);
            }
        }
    }

    private void AddZones(SlotRecord record)
    {
        for (var zone = 0; zone < _zoneSums.Length; zone++)
        {
            ref readonly var sums = ref _zoneSumsOfSlot[zone];
            _zoneSums[zone].Add(sums);
            if (setup.Zones[zone].Carrier == Carrier.Electricity)
            {
                _communitySums.Add(sums);
            }

            _zoneMarkets[zone].Add(record.Sheet.Zones[zone]);
            if (record.IslandSeconds[zone] > 0)
            {
                _outages.Add(zone, _slots, record.IslandSeconds[zone], sums.Unserved, sums.UnservedAlone);
            }
        }
    }

    private void CloseParticipants()
    {
        for (var i = 0; i < _participantSums.Length; i++)
        {
            _participantSums[i].WriteTo(_participants, i);
        }

        Array.Clear(_participantSums);
        _participants.CloseInterval();
    }

    private void CloseZones()
    {
        for (var zone = 0; zone < _zoneSums.Length; zone++)
        {
            _zoneMarkets[zone].WriteTo(_zones, zone);

            // The page offers no view of a lone zone, whose accounts are the community's.
            if (_zoneSums.Length > 1)
            {
                _zoneSums[zone].WriteTo(_zones, zone);
                _zoneSums[zone].WriteGridAloneTo(_zones, zone);
            }
        }

        Array.Clear(_zoneMarkets);
        Array.Clear(_zoneSums);
        _zones.CloseInterval();
    }

    private void CloseCommunity()
    {
        _communitySums.WriteTo(_community, 0);
        _communitySums.WriteGridAloneTo(_community, 0);
        _network.WriteTo(_community);
        (_communitySums, _network) = (default, default);
        _community.CloseInterval();
    }
}
