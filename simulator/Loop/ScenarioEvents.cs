using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Loop;

/// <summary>The scenario's own events and those injected while it runs, and the scenario as they leave it.</summary>
/// <param name="original">The scenario as it began.</param>
/// <param name="warn">If given, a change that no longer fits is left out with a warning, and is no error.</param>
internal sealed class ScenarioEvents(Scenario original, Action<string>? warn)
{
    private readonly Calendar _calendar = original.Calendar;
    private readonly Revisions _revisions = new(original, warn);

    public Timeline Timeline { get; } = new(original);

    public List<Injection> Injections { get; } = [];

    public Scenario Current => _revisions.Current;

    /// <summary>Moves to a slot's start. A changed key takes effect only there.</summary>
    public void MoveTo(Slot slot) => MoveTo(_calendar.SecondOf(slot));

    /// <exception cref="BadInputException">The text is wrong, or the event would be over before it is seen.</exception>
    public Event Inject(string text, bool isAssignment, Slot next)
    {
        var injection = new Injection(_calendar.SecondOf(next), text, isAssignment);
        var happening = injection.Read(Current);
        if (happening.Timing is { At: { } at, Every: null } timing && at + timing.Length <= injection.Second)
        {
            throw new BadInputException(
                $"The event is already over: the next slot starts at {Summary.Time(_calendar.StartOf(next))}.",
                "'at' counts from the scenario's start. Leave it out to begin now.");
        }

        if (happening is Change change)
        {
            // Changes that were typed since the last slot are not in force yet.
            var waiting = Injections.Where(earlier => earlier.Second == injection.Second && earlier.IsAssignment);
            _ = waiting.Select(earlier => (Change)earlier.Read(Current)).Append(change)
                .Aggregate(Current, Revisions.Revise);
        }

        Timeline.Add(happening, injection.Second);
        Injections.Add(injection);
        return happening;
    }

    /// <summary>Injects saved events again, each into the scenario that was in force when it was typed.</summary>
    public void Replay(Injection[] saved)
    {
        foreach (var injection in saved)
        {
            MoveTo(injection.Second - _calendar.SlotSeconds);
            Timeline.Add(injection.Read(Current), injection.Second);
            Injections.Add(injection);
        }
    }

    private void MoveTo(long second)
    {
        Timeline.MoveTo(second);
        _revisions.Apply(Timeline.Changes);
    }
}

/// <summary>What was typed while the simulation ran, and at which second: an event, or else <c>KEY=VALUE</c>.</summary>
internal sealed record Injection(long Second, string Text, bool IsAssignment)
{
    public Event Read(Scenario scenario) => IsAssignment
        ? new Change(new Timing(At: null, Length: Timing.Never), Assignment.Parse(Text, new Origin($"set {Text}")))
        : EventKeys.Parse(Text, scenario);
}
