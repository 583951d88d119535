using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;
using Exchange.Simulator.Tenders;

namespace Exchange.Simulator.Loop;

/// <summary>
/// The one slot loop: it plays a scenario against a market, in memory or on a chain. Call one member at a time.
/// </summary>
public sealed class Simulation
{
    private readonly Scenario _original;
    private readonly IMarket _market;
    private readonly SimulationOptions _options;
    private readonly ISlotObserver[] _observers;
    private readonly KeyValuePair<int, IRealSite>[] _realSites;
    private readonly SlotSheet _sheet;
    private readonly Timeline _timeline;
    private readonly ConditionWriter _conditions;
    private readonly Community _community;
    private readonly CommunalBatteryPlanner _communalBatteries;
    private readonly HeatMeters _heat;
    private readonly DealerForecasts? _dealerForecasts;
    private readonly DisturbedSlot _disturbed;
    private readonly Revisions _revisions;
    private readonly FeederMonitor? _feeder;
    private readonly WarningLog _warnings = new();
    private readonly List<Injection> _injections = [];
    private Totals _totals;

    // A delivered slot that the market settles while it clears the next.
    private SlotRecord? _overlapping;

    public Simulation(Scenario scenario, IMarket market, params IEnumerable<ISlotObserver> observers)
        : this(scenario, market, new SimulationOptions(), observers)
    {
    }

    public Simulation(
        Scenario scenario, IMarket market, SimulationOptions options, params IEnumerable<ISlotObserver> observers)
    {
        Check(scenario);
        RealSites.Require(scenario, options.RealSites);
        (_original, _market, _options, _observers) = (scenario, market, options, [.. observers]);
        _realSites = [.. options.RealSites.OrderBy(pair => pair.Key)];
        Record = new SlotRecord(scenario.Market);
        _sheet = Record.Sheet;
        _totals = Totals.Empty(scenario.Market.Participants.Count);
        _timeline = new Timeline(scenario);
        _revisions = new Revisions(scenario, options.OpenMarket ? _warnings.Add : null);
        _conditions = new ConditionWriter(scenario, _sheet, _timeline);
        var islands = new Islands(scenario.Market);
        _community = new Community(scenario, Record, islands, options);
        _communalBatteries = new CommunalBatteryPlanner(scenario.Market, _sheet, _community);
        _heat = new HeatMeters(Record, _community);
        _dealerForecasts = DealerRoles.IsNeeded(scenario) ? new DealerForecasts(scenario, _sheet, _community) : null;
        _disturbed = new DisturbedSlot(Record, _community, _timeline, islands);
        _feeder = scenario.Settings.Find(FeederSettings.Section) is { } feeder ? new FeederMonitor(feeder) : null;
        Configure();
    }

    /// <summary>The scenario with the changes that are in force.</summary>
    public Scenario Scenario => _revisions.Current;

    /// <summary>The slot that the next step plays. Between calls, it is also how many have been settled.</summary>
    public Slot Next => new(_totals.Slots + (_overlapping is null ? 0 : 1));

    /// <summary>Whether the scenario's duration is over. A lasting devnet may step on; its series repeat.</summary>
    public bool IsFinished => _totals.Slots >= _original.Calendar.Count;

    /// <summary>The slot that was played last.</summary>
    public SlotRecord Record { get; }

    private long Now => _original.Calendar.SecondOf(Next);

    /// <summary>Tries the scenario's <c>set</c> events, to report a wrong one before anything starts.</summary>
    public static void Check(Scenario scenario)
    {
        var changes = scenario.Get(EventKeys.Events).OfType<Change>().OrderBy(change => change.Timing.At ?? 0);
        _ = changes.Aggregate(scenario, Revisions.Revise);
    }

    /// <summary>Plays the rest of the scenario.</summary>
    public Task RunAsync(CancellationToken cancellation) =>
        RunAsync(_original.Calendar.Count - Next.Number, cancellation);

    /// <summary>Plays some slots, and returns once all are settled.</summary>
    public async Task RunAsync(int slots, CancellationToken cancellation)
    {
        for (var left = slots; left > 0; left--)
        {
            cancellation.ThrowIfCancellationRequested();
            await PlayAsync(mayOverlap: left > 1, cancellation);
        }
    }

    /// <summary>Plays one slot, and returns once it is settled.</summary>
    public ValueTask StepAsync(CancellationToken cancellation) => PlayAsync(mayOverlap: false, cancellation);

    /// <summary>The result so far.</summary>
    public Summary Summarise()
    {
        var (forecasts, frequency) = (SiteKeys.DescribeForecasts(Scenario), _disturbed.Frequency);
        return _totals.Summarise(_original.Market, _original.Name, _original.Calendar.Start, forecasts) with
        {
            Frequency = frequency.Summarise(),
            Feeder = _feeder?.Summarise(),
            Warnings = [.. _original.Warnings.Union(Scenario.Warnings), .. frequency.Warnings, .. _warnings.Sentences],
        };
    }

    /// <summary>Takes an event, written as in a scenario. Without <c>at</c>, it begins with the next slot.</summary>
    public Event Inject(string yaml) => Take(new Injection(Now, yaml, IsAssignment: false));

    /// <summary>Changes a key from the next slot on, as <c>--set</c> would have from the start.</summary>
    public void Set(string key, string value) => Take(new Injection(Now, $"{key}={value}", IsAssignment: true));

    /// <summary>The world between two slots, as versioned JSON. The market keeps its own state.</summary>
    public string Save() => new SimulationState(
        SimulationState.CurrentVersion,
        [.. _original.Participants.Select(participant => participant.Name)],
        _totals,
        _community.Save(),
        [.. _injections],
        _conditions.OracleEnd,
        _warnings.Counts,
        _disturbed.Frequency.Log,
        _feeder?.Log,
        _heat.Save()).ToJson();

    /// <summary>Resumes from what <see cref="Save"/> gave for the same scenario. Call it before any step.</summary>
    public void Restore(string json)
    {
        var state = SimulationState.Parse(json, _original);

        // Replaying the events brings back the islands, failures and changes that were in force.
        foreach (var injection in state.Injections)
        {
            FollowEvents(injection.Second - _original.Calendar.SlotSeconds);
            _timeline.Add(injection.Read(Scenario), injection.Second);
            _injections.Add(injection);
        }

        _totals = state.Totals;
        FollowEvents(Now - _original.Calendar.SlotSeconds);
        if (Next.Number > 0)
        {
            // The market compares the next conditions with these.
            _conditions.Publish(Next - 1, Scenario);
        }

        _disturbed.MoveTo(Now - 1);
        _community.Restore(state.Members);
        _heat.Restore(state.Heat ?? []);
        _conditions.OracleEnd = state.OracleEnd;
        _warnings.Counts = state.Warnings;
        _disturbed.Frequency.Log = state.Frequency;
        _feeder?.Log = state.Feeder ?? _feeder.Log;
    }

    /// <summary>The life of one slot.</summary>
    private async ValueTask PlayAsync(bool mayOverlap, CancellationToken cancellation)
    {
        var disturbed = OpenGate();
        await PlanAsync(disturbed, cancellation);
        _conditions.ReportTemperature(_community.Surroundings.Temperature, always: _options.OpenMarket);
        await TradeAsync(disturbed, cancellation);
        NoteDeclared();
        await DeliverAsync(disturbed, cancellation);
        await SettleAsync(mayOverlap, cancellation);
    }

    private Event Take(Injection injection)
    {
        var happening = injection.Read(Scenario);
        if (happening.Timing is { At: { } at, Every: null } timing && at + timing.Length <= Now)
        {
            throw new BadInputException(
                $"The event is already over: the next slot starts at {Summary.Time(_original.Calendar.StartOf(Next))}.",
                "'at' counts from the scenario's start. Leave it out to begin now.");
        }

        if (happening is Change change)
        {
            // Changes that were typed since the last slot are not in force yet.
            var waiting = _injections.Where(earlier => earlier.Second == Now && earlier.IsAssignment);
            _ = waiting.Select(earlier => (Change)earlier.Read(Scenario)).Append(change)
                .Aggregate(Scenario, Revisions.Revise);
        }

        _timeline.Add(happening, Now);
        _injections.Add(injection);
        return happening;
    }

    /// <returns>Whether a fault will touch the slot.</returns>
    private bool OpenGate()
    {
        FollowEvents(Now);
        _conditions.Publish(Next, Scenario);
        _community.Surroundings.Prepare(Next);
        Record.Open(_original.Calendar.StartOf(Next), Scenario.Get(Carbon.Intensity)[Next]);
        return _disturbed.IsNeededFrom(Now);
    }

    private async ValueTask PlanAsync(bool disturbed, CancellationToken cancellation)
    {
        _community.Plan(disturbed);
        foreach (var (participant, site) in _realSites)
        {
            _sheet.Outlooks[participant] = await site.PlanAsync(Next, cancellation);
        }

        _communalBatteries.Plan();
        _heat.Plan();
        _dealerForecasts?.Plan();
    }

    private async ValueTask TradeAsync(bool disturbed, CancellationToken cancellation)
    {
        if (!disturbed)
        {
            _community.StartDelivery();
        }

        try
        {
            await _market.TradeAsync(_sheet, cancellation);
        }
        finally
        {
            _community.AwaitDelivery();
        }

        if (_overlapping is { } settled)
        {
            _overlapping = null;
            Close(settled);
        }
    }

    private void NoteDeclared()
    {
        for (var i = 0; _options.InEmergency is { } inEmergency && i < _sheet.Emergencies.Length; i++)
        {
            _disturbed.Declared[i] = !_sheet.Emergencies[i] && inEmergency(i, Next);
            _sheet.Emergencies[i] |= _disturbed.Declared[i];
            Record.Emergencies[i] |= _disturbed.Declared[i];
        }
    }

    private async ValueTask DeliverAsync(bool disturbed, CancellationToken cancellation)
    {
        if (disturbed)
        {
            _disturbed.Deliver(Now);
        }
        else
        {
            _community.DeliverAwards();
        }

        if (_realSites.Length > 0)
        {
            await DeliverRealAsync(cancellation);
        }

        _heat.Read();
        _dealerForecasts?.PassOnQuotes();
    }

    /// <summary>Side by side, since each needs its set-point now and answers only at the slot's end.</summary>
    private async Task DeliverRealAsync(CancellationToken cancellation)
    {
        var readings = await Task.WhenAll(
            _realSites.Select(real => real.Value.DeliverAsync(Next, _sheet.Awards[real.Key], cancellation).AsTask()));
        foreach (var (real, reading) in _realSites.Zip(readings))
        {
            _community.RecordReal(real.Key, reading);
        }
    }

    private async ValueTask SettleAsync(bool mayOverlap, CancellationToken cancellation)
    {
        Record.Frequency = _disturbed.Frequency.CloseSlot();
        Record.Feeder = SolveFeeder();

        // Dealers commit collateral and look at ratings, both of which depend on the last readings.
        if (mayOverlap && _sheet.Dealing is null && _market is IOverlappingMarket market && market.CanOverlap(_sheet))
        {
            _overlapping = Record.Copy();
            await market.HandInAsync(_overlapping.Sheet, cancellation);
            return;
        }

        await _market.SettleAsync(_sheet, cancellation);
        Close(Record);
    }

    private void FollowEvents(long second)
    {
        _disturbed.MoveTo(second);
        if (_revisions.Apply(_timeline.Changes))
        {
            _community.Rebuild(Scenario);
            Configure();
        }
    }

    private void Configure()
    {
        _conditions.AssignStrategies(Scenario);
        _communalBatteries.Configure();
        _heat.Configure(Scenario);
        _dealerForecasts?.Configure(Scenario);
        _disturbed.Frequency.Configure(Scenario, _community.PeakLoadKilowatts);
    }

    private void Close(SlotRecord record)
    {
        if (!_options.OpenMarket)
        {
            SlotChecks.Books(record.Sheet);
        }

        foreach (var refusal in record.Sheet.Refusals)
        {
            _warnings.Add(refusal);
        }

        _totals.Add(record);
        foreach (var observer in _observers)
        {
            observer.Observe(record);
        }
    }

    private FeederFigures? SolveFeeder()
    {
        try
        {
            return _feeder?.Solve(Record);
        }
        catch (BadInputException error) when (_options.OpenMarket)
        {
            // Others depend on this market, so it goes on.
            _warnings.Add(error.Cause);
            return null;
        }
    }
}
