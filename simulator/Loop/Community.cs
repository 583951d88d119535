using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Loop;

/// <summary>
/// Every participant's site, and its twin: the same devices with no exchange, which gives the bill alone. A twin is
/// forked only once awards or faults can make the two differ. Sites share no state, so any thread may run any.
/// </summary>
internal sealed class Community
{
    private readonly SlotRecord _record;
    private readonly SlotSheet _sheet;
    private readonly Islands _islands;
    private readonly BatchRunner _threads;
    private readonly Member[] _members;
    private readonly List<Failure> _failures = [];
    private readonly Action<int, int> _plan;
    private readonly Action<int, int> _runAlone;
    private readonly Action<int, int> _runAwarded;
    private bool _disturbed;
    private bool _anyTwin;

    public Community(Scenario scenario, SlotRecord record, Islands islands, SimulationOptions options)
    {
        (_record, _sheet, _islands) = (record, record.Sheet, islands);
        (_plan, _runAlone, _runAwarded) = (Plan, RunAlone, RunAwarded);
        _threads = new BatchRunner(scenario.Participants.Count, options.Threads);
        Surroundings = new Surroundings(scenario);
        _members =
        [
            .. scenario.Participants.Select(participant => new Member(
                participant.Zone,
                participant.Tariff,
                options.RealSites.ContainsKey(participant.Number) ? null : new Site(participant, Surroundings))),
        ];
        record.DevicesOf = participant => _members.ElementAtOrDefault(participant).Site?.Devices ?? [];
    }

    public Surroundings Surroundings { get; private set; }

    public ReadOnlySpan<Member> Members => _members;

    public double PeakLoadKilowatts => _members.Sum(member => member.Site?.PeakLoadKw ?? 0);

    /// <summary>Puts every site's outlook on the sheet, but for those with a communal battery.</summary>
    /// <param name="disturbed">Whether a fault will touch the slot.</param>
    public void Plan(bool disturbed)
    {
        _disturbed = disturbed;
        _threads.Run(_plan);
    }

    /// <summary>Puts one site's outlook on the sheet.</summary>
    public void PlanSite(int participant, Energy neighbours)
    {
        ref var member = ref _members[participant];
        var site = member.Site!;
        if (member.Twin is null && (_disturbed || site.FollowsAwards))
        {
            Fork(ref member);
        }

        var islanded = _islands.Holds(member.Zone);
        site.Plan(_sheet.Rates[member.Tariff], islanded, ref _sheet.Outlooks[participant], neighbours);
        if (_disturbed)
        {
            PlanTwin(member, islanded);
        }
    }

    /// <summary>Runs a job on ranges of participants, from a first up to an end, on all threads.</summary>
    public void Share(Action<int, int> job) => _threads.Run(job);

    /// <summary>In a calm slot, lets other threads run all that does not depend on the trading.</summary>
    public void StartDelivery() => _threads.Start(_runAlone);

    public void AwaitDelivery() => _threads.Finish();

    /// <summary>In a calm slot, runs the sites that waited for their awards.</summary>
    public void DeliverAwards()
    {
        if (_anyTwin)
        {
            _threads.Run(_runAwarded);
        }
    }

    /// <summary>Writes down what a site delivered over the slot.</summary>
    public void Record(int participant, in Delivery delivery, in Reading reading)
    {
        _sheet.Readings[participant] = reading;
        _record.Sites[participant] = Figures(delivery, _members[participant].Site);
    }

    /// <summary>Writes down what it would have delivered alone, and settles that by the market's own rules.</summary>
    public void RecordAlone(int participant, in Delivery delivery, in Reading reading)
    {
        ref readonly var member = ref _members[participant];
        _record.SitesAlone[participant] = Figures(delivery, member.Twin ?? member.Site);
        _record.ResidualsAlone[participant] = Settlement.Settle(
            reading, default, _sheet.Rates[member.Tariff], default, _sheet.Slot, _record.Setup.Rules.SlotSeconds);
    }

    public void RecordReal(int participant, in Reading reading)
    {
        var (load, generation) = (Energy.Max(reading.Net, Energy.Zero), Energy.Max(-reading.Net, Energy.Zero));
        var delivery = new Delivery(load, generation, reading.Net, Energy.Zero, Energy.Zero);
        Record(participant, delivery, reading);
        RecordAlone(participant, delivery, reading);
    }

    /// <summary>Stops these devices, and repairs all others.</summary>
    public void Fail(List<Failure> failures)
    {
        SetFailed(false);
        _failures.Clear();
        _failures.AddRange(failures);
        SetFailed(true);
    }

    /// <summary>Builds every site anew from changed settings. Devices that keep their name keep their state.</summary>
    public void Rebuild(Scenario scenario)
    {
        var (states, surroundings) = (Save(), new Surroundings(scenario));
        for (var i = 0; i < _members.Length; i++)
        {
            _members[i].Site = _members[i].Site is null ? null : new Site(scenario.Participants[i], surroundings);
        }

        Surroundings = surroundings;
        Restore(states);
        SetFailed(true);
    }

    public MemberState[] Save() =>
        [.. _members.Select(member => new MemberState(member.Site?.Save(), member.Twin?.Save()))];

    public void Restore(MemberState[] states)
    {
        for (var i = 0; i < _members.Length; i++)
        {
            ref var member = ref _members[i];
            member.Twin = null;
            if (member.Site is { } site && states[i].Site is { } state)
            {
                site.Restore(state);
                if (states[i].Twin is { } twin)
                {
                    Fork(ref member).Restore(twin);
                }
            }
        }
    }

    private static bool Has(Site site, string device) => site.Devices.Any(each => each.Name == device);

    private static SiteFigures Figures(in Delivery delivery, Site? site) => new(
        delivery.Load,
        delivery.Generation,
        delivery.Unserved,
        delivery.Curtailed,
        site?.StoredKwh ?? 0,
        site?.CapacityKwh ?? 0);

    private Site Fork(ref Member member)
    {
        _anyTwin = true;
        return member.Twin = member.Site!.Copy();
    }

    private void SetFailed(bool failed)
    {
        foreach (var (_, participant, device) in _failures)
        {
            // A change may have removed the device since its failure was read.
            if (_members[participant] is { Site: { } site, Twin: var twin } && Has(site, device))
            {
                site.SetFailed(device, failed);
                twin?.SetFailed(device, failed);
            }
        }
    }

    private void Plan(int first, int end)
    {
        for (var i = first; i < end; i++)
        {
            if (_members[i].Site is { IsCommunal: false })
            {
                PlanSite(i, Energy.Zero);
            }
        }
    }

    private void PlanTwin(in Member member, bool islanded)
    {
        Outlook unused = default;
        member.Twin!.Plan(_sheet.Rates[member.Tariff], islanded, ref unused);
    }

    private void RunAlone(int first, int end)
    {
        Outlook unused = default;
        for (var i = first; i < end; i++)
        {
            ref readonly var member = ref _members[i];
            if (member.Twin is { } twin)
            {
                twin.Plan(_sheet.Rates[member.Tariff], islanded: false, ref unused);
                var delivery = twin.Run();
                RecordAlone(i, delivery, new Reading(delivery.Net));
            }
            else if (member.Site is { } site)
            {
                var delivery = site.Run();
                Record(i, delivery, new Reading(delivery.Net));
                RecordAlone(i, delivery, new Reading(delivery.Net));
            }
        }
    }

    private void RunAwarded(int first, int end)
    {
        for (var i = first; i < end; i++)
        {
            if (_members[i] is { Twin: not null, Site: { } site })
            {
                site.Follow(_sheet.Awards[i]);
                var delivery = site.Run();
                Record(i, delivery, new Reading(delivery.Net));
            }
        }
    }

    /// <summary>One participant. It has no site here if a real one stands in for it.</summary>
    internal record struct Member(int Zone, int Tariff, Site? Site, Site? Twin = null);
}
