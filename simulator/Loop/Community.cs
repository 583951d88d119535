using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Frequency;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;
using Exchange.Simulator.Tenders;

namespace Exchange.Simulator.Loop;

/// <summary>
/// Plans and delivers a slot at every participant's site. Sites share no state, so any thread may run any, and the
/// result is the same for any number of threads.
/// </summary>
internal sealed class Community
{
    private readonly DeliveryRecord _record;
    private readonly IScenarioSite[] _sites;
    private readonly SimulatedSite?[] _simulated;
    private readonly BatchRunner _threads;
    private readonly CommunalBatteryPlanner _communalBatteries;
    private readonly DealerForecasts? _dealerForecasts;
    private readonly DisturbedSlot _disturbed;
    private readonly Action<int, int> _plan;
    private readonly Action<int, int> _runAhead;
    private readonly Action<int, int> _deliver;
    private Surroundings _surroundings;

    // The slot under way.
    private readonly List<Task> _waiting = [];
    private CancellationToken _cancellation;
    private ReadOnlyMemory<Award> _awards;
    private bool _needsAwards;

    public Community(Scenario scenario, DeliveryRecord record, Timeline timeline, SimulationOptions options)
    {
        (_record, _surroundings) = (record, new Surroundings(scenario));
        (_plan, _runAhead, _deliver) = (Plan, RunAhead, Deliver);

        // The devices are built first, so that the objects which every pass walks lie side by side in memory.
        var built = scenario.Participants
            .Select(each => options.RealSites.ContainsKey(each.Number) ? null : new Site(each, _surroundings))
            .ToArray();
        _sites =
        [
            .. scenario.Participants.Zip(built, IScenarioSite (each, site) => site is null
                ? new RealSite(each.Number, options.RealSites[each.Number], record)
                : new SimulatedSite(each, site, record, timeline.Islands)),
        ];
        _simulated = [.. _sites.Select(site => site as SimulatedSite)];
        record.DevicesOf = participant => _simulated.ElementAtOrDefault(participant)?.Site.Devices ?? [];

        // A real site is a user's code, which need not be safe for several threads.
        _threads = new BatchRunner(_sites.Length, options.RealSites.Count > 0 ? 1 : options.Threads);
        _communalBatteries = new CommunalBatteryPlanner(record.Setup, record.Inputs, _simulated);
        _dealerForecasts = record.Inputs.Dealing is null ? null : new(scenario, record.Inputs, _simulated);
        _disturbed = new DisturbedSlot(record, _simulated, timeline, _threads, options.InEmergency);
        Heat = new HeatMeters(record, _simulated);
        Configure(scenario);
    }

    public HeatMeters Heat { get; }

    public FrequencyResponse Frequency => _disturbed.Frequency;

    /// <summary>The mean outside temperature of the planned slot, in °C.</summary>
    public double Temperature => _surroundings.Temperature;

    /// <summary>Writes every outlook, and the forecasts of those who deal ahead.</summary>
    public async ValueTask PlanAsync(Scenario scenario, CancellationToken cancellation)
    {
        Follow(scenario);
        _surroundings.Prepare(_record.Inputs.Slot);
        _needsAwards = _record.IsDisturbed = _disturbed.IsNeededFrom(scenario.Calendar.SecondOf(_surroundings.Slot));
        await AskSitesAsync(_plan, cancellation);
        _communalBatteries.Plan();
        Heat.Plan();
        _dealerForecasts?.Plan();
        if (!_record.IsDisturbed)
        {
            // Other threads do this while the market trades.
            _threads.Start(_runAhead);
        }
    }

    /// <summary>Runs the planned slot, and writes every reading and the calls for reserve.</summary>
    public async ValueTask DeliverAsync(ReadOnlyMemory<Award> awards, CancellationToken cancellation)
    {
        _threads.Finish();
        _awards = awards;
        _disturbed.AddDeclaredEmergencies();
        if (_record.IsDisturbed)
        {
            _disturbed.Deliver(_surroundings.Calendar.SecondOf(_surroundings.Slot), awards);
        }

        if (_needsAwards)
        {
            await AskSitesAsync(_deliver, cancellation);
        }

        Heat.Read();
        _dealerForecasts?.PassOnQuotes();
        _record.Frequency = Frequency.CloseSlot();
    }

    public MemberState[] Save()
    {
        // A slot that failed in the market has left threads running.
        _threads.Finish();
        return [.. _simulated.Select(site => site?.Save() ?? new MemberState(null, null))];
    }

    public void Restore(Scenario scenario, MemberState[] states)
    {
        Follow(scenario);
        foreach (var (site, state) in _simulated.Zip(states))
        {
            site?.Restore(state);
        }
    }

    /// <summary>Builds the sites anew if an event has changed the scenario.</summary>
    private void Follow(Scenario scenario)
    {
        if (ReferenceEquals(scenario, _surroundings.Scenario))
        {
            return;
        }

        _surroundings = new Surroundings(scenario);
        foreach (var site in _simulated)
        {
            site?.Rebuild(scenario, _surroundings);
        }

        _disturbed.SetFailures(failed: true);
        Configure(scenario);
    }

    private void Configure(Scenario scenario)
    {
        _communalBatteries.Configure();
        Heat.Configure(scenario);
        _dealerForecasts?.Configure(scenario);
        Frequency.Configure(scenario, _simulated.Sum(site => site?.Site.PeakLoadKw ?? 0));
    }

    /// <summary>Asks all sites before it waits for any, since a real site answers only at the slot's end.</summary>
    private Task AskSitesAsync(Action<int, int> ask, CancellationToken cancellation)
    {
        _waiting.Clear();
        _cancellation = cancellation;
        _threads.Run(ask);
        return _waiting.Count == 0 ? Task.CompletedTask : Task.WhenAll(_waiting);
    }

    private void Collect(ValueTask answer)
    {
        if (!answer.IsCompletedSuccessfully)
        {
            _waiting.Add(answer.AsTask());
        }
    }

    private void Plan(int first, int end)
    {
        for (var i = first; i < end; i++)
        {
            Collect(_sites[i].PlanAsync(_cancellation));
        }
    }

    private void RunAhead(int first, int end)
    {
        var isDone = true;
        for (var i = first; i < end; i++)
        {
            isDone &= _simulated[i]?.RunAhead() ?? false;
        }

        if (!isDone)
        {
            _needsAwards = true;
        }
    }

    private void Deliver(int first, int end)
    {
        var awards = _awards.Span;
        for (var i = first; i < end; i++)
        {
            Collect(_sites[i].DeliverAsync(awards[i], _cancellation));
        }
    }
}
