using System.Runtime.InteropServices;
using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Tenders;

namespace Exchange.Simulator.Loop;

/// <summary>The scenario as <c>set</c> events have changed it.</summary>
/// <param name="original">The scenario as it began.</param>
/// <param name="warn">If given, a change that no longer fits is left out with a warning, and is no error.</param>
internal sealed class Revisions(Scenario original, Action<string>? warn = null)
{
    private readonly Scenario _original = original;
    private Change[] _applied = [];

    public Scenario Current { get; private set; } = original;

    /// <summary>Makes these the changes in force.</summary>
    public void Apply(List<Change> changes)
    {
        var kept = CollectionsMarshal.AsSpan(changes).CommonPrefixLength(_applied, ReferenceEqualityComparer.Instance);
        if (kept == _applied.Length && kept == changes.Count)
        {
            return;
        }

        Current = kept == _applied.Length
            ? changes.Skip(kept).Aggregate(Current, Follow)
            : changes.Aggregate(_original, Follow);
        _applied = [.. changes];
    }

    /// <summary>The scenario with one more change; an error if that is wrong or moves what is fixed.</summary>
    public static Scenario Revise(Scenario before, Change change)
    {
        // The events were checked against the scenario as it began, and may name a device that is about to go.
        var after = before.Source.With(change.Assignment).With("events=[]").Load();
        return FixedPart(before, after, change.Assignment.Key) is { } part
            ? throw change.Assignment.Value.Origin.Error(
                $"{change.Assignment.Key}: {part} cannot change during a run.",
                "Tariff prices, link limits and fees, strategies, forecasts, devices and the weather can.")
            : after;
    }

    private Scenario Follow(Scenario before, Change change)
    {
        try
        {
            return Revise(before, change);
        }
        catch (BadInputException error) when (warn is not null)
        {
            warn($"The change of {change.Assignment.Key} no longer fits, and was left out. {error.Cause}");
            return before;
        }
    }

    private static string? FixedPart(Scenario before, Scenario after, string key)
    {
        var (was, now) = (before.Market, after.Market);
        return key.Split('.', '[')[0] switch
        {
            "start" or "duration" or "slot" or "step" or "timezone" or "year" => "The calendar",
            "events" or "contracts" or "seed" or "feeder" or "name" => "This",
            _ when was.Rules != now.Rules || was.Currency != now.Currency => "The market's rules",
            _ when was.Sharing?.Rules != now.Sharing?.Rules || key.Split('.')[^1] == "share" =>
                "Sharing, but for its price,",
            _ when !was.Zones.SequenceEqual(now.Zones) => "The tree of zones",
            _ when !was.Tariffs.SequenceEqual(now.Tariffs) => "Who has a tariff of their own",
            _ when DealerRoles.IsNeeded(before) != DealerRoles.IsNeeded(after) => "Whether anyone tenders or hedges",
            _ when key.Split('.')[^1] is "emergency_kw" or "bus"
                || !was.Deposits.SequenceEqual(now.Deposits)
                || !Registry(before).SequenceEqual(Registry(after)) => "The registry of participants",
            _ => null,
        };
    }

    // Limits that default to the peak load follow the devices, but the registry keeps those of the start.
    private static IEnumerable<Participant> Registry(Scenario scenario) => scenario.Market.Participants
        .Select(participant => participant with { EmergencyLimit = Energy.Zero, DefaultReading = Energy.Zero });
}
