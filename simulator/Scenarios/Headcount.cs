using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>Brings a scenario to a number of participants, by assignments that <c>--set</c> would take.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Headcount
{
    private const string HomeDevices = "[{type: load, profile: home, annual_kwh: 3500}, {type: pv, kw: 2}]";

    /// <summary>
    /// Groups with a <c>count</c> grow or shrink in proportion. With no such group, homes are added. Where one of each
    /// entry is still too many, the last entries go.
    /// </summary>
    /// <param name="scenario">The scenario as it is.</param>
    /// <param name="wanted">How many participants it should have.</param>
    /// <param name="option">What errors call the request.</param>
    public static List<string> AssignmentsFor(Scenario scenario, int wanted, string option)
    {
        if (wanted is < 1 or > ScenarioLimits.Participants)
        {
            throw new BadInputException($"Expected a number from 1 to {ScenarioLimits.Participants:N0}.", file: option);
        }

        var present = scenario.Participants.Count;
        var entries = scenario.Get(ParticipantKeys.Participants).Index()
            .Where(entry => !entry.Item.Has(ParticipantKeys.Meters))
            .Select(entry => new Entry(entry.Index, entry.Item.Find(ParticipantKeys.Count)))
            .Where(entry => entry.Count != 0)
            .ToList();
        var fromFiles = present - entries.Sum(entry => entry.Count ?? 1);
        if (wanted < fromFiles)
        {
            throw new BadInputException(
                $"The scenario has {fromFiles} participants from meter files.",
                "Ask for more, or name fewer files.",
                option);
        }

        var kept = entries.Take(wanted - fromFiles).ToList();
        var groups = kept.FindAll(entry => entry.Count is not null);
        var spare = wanted - fromFiles - kept.Count;
        return wanted == present
            ? []
            :
            [
                .. groups.Count == 0 && spare > 0 ? [Homes(scenario, spare)] : Share(groups, spare),
                .. entries.Skip(kept.Count).Reverse().Select(entry => $"participants.{entry.Index}=null"),
            ];
    }

    /// <summary>Each group keeps one. Rounding the running total shares out the rest exactly.</summary>
    private static IEnumerable<string> Share(List<Entry> groups, int spare)
    {
        var (total, before) = (groups.Sum(group => (long)group.Count!), 0L);
        foreach (var group in groups)
        {
            var after = before + group.Count!.Value;
            yield return $"participants.{group.Index}.count={1 + (after * spare / total) - (before * spare / total)}";
            before = after;
        }
    }

    private static string Homes(Scenario scenario, int count)
    {
        var name = "home";
        while (scenario.Participants.Any(other => other.Name.StartsWith(name + "-", StringComparison.Ordinal)))
        {
            name = "new-" + name;
        }

        return $"participants.+={{name: {name}, count: {count}, devices: {HomeDevices}}}";
    }

    private readonly record struct Entry(int Index, int? Count);
}
