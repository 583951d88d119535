using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;
using Exchange.Simulator.Tenders;

namespace Exchange.Simulator.Loop;

/// <summary>
/// The one slot loop: it plays a scenario against a market, in memory or on a chain. <see cref="PlayAsync"/> is the
/// life of a slot. Call one member at a time.
/// </summary>
public sealed class Simulation
{
    private readonly Scenario _original;
    private readonly ScenarioEvents _events;
    private readonly ConditionWriter _conditions;
    private readonly Community _community;
    private readonly SettlementPipeline _market;
    private readonly RunResults _results;

    public Simulation(Scenario scenario, IMarket market, params IEnumerable<ISlotObserver> observers)
        : this(scenario, market, new SimulationOptions(), observers)
    {
    }

    public Simulation(
        Scenario scenario, IMarket market, SimulationOptions options, params IEnumerable<ISlotObserver> observers)
    {
        Check(scenario);
        RealSites.Require(scenario, options.RealSites);
        _original = scenario;
        Record = new SlotRecord(scenario.Market);
        Record.Sheet.Dealing = DealerRoles.IsNeeded(scenario)
            ? new DealingSheet(Record.Sheet, scenario.Market.Participants.Count)
            : null;
        _results = new RunResults(scenario, options.OpenMarket, [.. observers]);
        _events = new ScenarioEvents(scenario, options.OpenMarket ? _results.Warnings.Add : null);
        _conditions = new ConditionWriter(scenario, Record.Sheet, _events.Timeline, options.OpenMarket);
        _community = new Community(scenario, Record, _events.Timeline, options);
        _market = new SettlementPipeline(market, settled: _results.Add);
    }

    /// <summary>The scenario with the changes that are in force.</summary>
    public Scenario Scenario => _events.Current;

    /// <summary>The slot that the next step plays. Between calls, it is also how many have been settled.</summary>
    public Slot Next => new(_results.Totals.Slots + _market.Unsettled);

    /// <summary>Whether the scenario's duration is over. A lasting devnet may step on; its series repeat.</summary>
    public bool IsFinished => _results.Totals.Slots >= _original.Calendar.Count;

    /// <summary>The slot that was played last.</summary>
    public SlotRecord Record { get; }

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
            await PlayAsync(isLast: left == 1, cancellation);
        }
    }

    /// <summary>Plays one slot, and returns once it is settled.</summary>
    public ValueTask StepAsync(CancellationToken cancellation) => PlayAsync(isLast: true, cancellation);

    /// <summary>The result so far.</summary>
    public Summary Summarise()
    {
        var (forecasts, frequency) = (SiteKeys.DescribeForecasts(Scenario), _community.Frequency);
        var market = _results.Totals.Summarise(_original.Market, _original.Name, _original.Calendar.Start, forecasts);
        return _results.Charges.AddTo(market) with
        {
            Frequency = frequency.Summarise(),
            Feeder = _results.Feeder?.Summarise(),
            Warnings =
                [.. _original.Warnings.Union(Scenario.Warnings), .. frequency.Warnings, .. _results.Warnings.Sentences],
        };
    }

    /// <summary>Takes an event, written as in a scenario. Without <c>at</c>, it begins with the next slot.</summary>
    public Event Inject(string yaml) => _events.Inject(yaml, isAssignment: false, Next);

    /// <summary>Changes a key from the next slot on, as <c>--set</c> would have from the start.</summary>
    public void Set(string key, string value) => _events.Inject($"{key}={value}", isAssignment: true, Next);

    /// <summary>The world between two slots, as versioned JSON. The market keeps its own state.</summary>
    public string Save() => SimulationState.Capture(_events, _conditions, _community, _results).ToJson();

    /// <summary>Resumes from what <see cref="Save"/> gave for the same scenario. Call it before any step.</summary>
    public void Restore(string json) =>
        SimulationState.Parse(json, _original).Restore(_events, _conditions, _community, _results);

    /// <summary>The life of one slot.</summary>
    private async ValueTask PlayAsync(bool isLast, CancellationToken cancellation)
    {
        var slot = Next;

        // Before the gate: events begin and end, prices and links are published, and each site gives its outlook.
        _events.MoveTo(slot);
        _conditions.Publish(slot, Scenario);
        Record.Open(_original.Calendar.StartOf(slot), Scenario.Get(Carbon.Intensity)[slot]);
        Record.TakeTariffs(Scenario.Tariffs);
        await _community.PlanAsync(Scenario, cancellation);
        _conditions.ReportTemperature(_community.Temperature);

        // At the gate: the nodes deal and bid, and the auction makes the awards.
        await _market.TradeAsync(Record.Sheet, cancellation);

        // In the slot: the sites follow their awards as far as faults allow, and the meters are read.
        await _community.DeliverAsync(Record.Sheet.Awards, cancellation);
        Record.Feeder = _results.SolveFeeder(Record);

        // After it: the readings are settled, and the slot goes to the results.
        await _market.SettleAsync(Record, isLast, cancellation);
    }
}
