using System.Text.Json;
using System.Text.Json.Serialization;
using Exchange.Rules;
using Exchange.Simulator.Charges;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Frequency;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Loop;

/// <summary>
/// All that a simulation carries from one slot to the next. The scenario's own events are not here: they follow from
/// the scenario, its seed and the time.
/// </summary>
internal sealed record SimulationState(
    int Version,
    string[] Participants,
    Totals Totals,
    MemberState[] Members,
    Injection[] Injections,
    Slot OracleEnd,
    OrderedDictionary<string, int> Warnings,
    FrequencyLog? Frequency,
    FeederLog? Feeder,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] HeatState[]? Heat = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] ChargeAccounts? Charges = null)
{
    public const int CurrentVersion = 1;

    private static readonly JsonSerializerOptions s_style = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static SimulationState Parse(string json, Scenario scenario)
    {
        var state = Read(json);
        int[] counts = [state.Totals.Accounts.Length, state.Totals.AccountsAlone.Length];
        return state.Participants.SequenceEqual(scenario.Participants.Select(participant => participant.Name))
            && state.Members.Length == scenario.Participants.Count
            && (state.Heat?.Length ?? 0) == scenario.Market.HeatOwners.Count
            && counts.All(count => count == scenario.Market.Participants.Count)
            && state.Feeder?.Sags.Length == scenario.Settings.Find(FeederSettings.Section)?.Feeder.Buses.Count
            ? state
            : throw new RefusedException("The saved simulation has other participants or buses than the scenario.");
    }

    public static SimulationState Capture(
        ScenarioEvents events, ConditionWriter conditions, Community community, RunResults results) => new(
        CurrentVersion,
        [.. events.Current.Participants.Select(participant => participant.Name)],
        results.Totals,
        community.Save(),
        [.. events.Injections],
        conditions.OracleEnd,
        results.Warnings.Counts,
        community.Frequency.Log,
        results.Feeder?.Log,
        community.Heat.Save(),
        results.Charges.Save());

    public string ToJson() => JsonSerializer.Serialize(this, s_style);

    /// <summary>Brings a simulation that has played no slot to this state.</summary>
    public void Restore(ScenarioEvents events, ConditionWriter conditions, Community community, RunResults results)
    {
        var next = new Slot(Totals.Slots);
        events.Replay(Injections);
        events.MoveTo(next - 1);
        if (next.Number > 0)
        {
            // The market compares the next conditions with these.
            conditions.Publish(next - 1, events.Current);
        }

        events.Timeline.MoveTo(events.Current.Calendar.SecondOf(next) - 1);
        conditions.OracleEnd = OracleEnd;
        community.Restore(events.Current, Members);
        community.Heat.Restore(Heat ?? []);
        community.Frequency.Log = Frequency;
        (results.Totals, results.Warnings.Counts) = (Totals, Warnings);
        results.Charges.Restore(Charges);
        results.Feeder?.Log = Feeder!;
    }

    public static SimulationState Read(string json)
    {
        try
        {
            var version = JsonSerializer.Deserialize<Header>(json, s_style)?.Version;
            return version == CurrentVersion
                ? JsonSerializer.Deserialize<SimulationState>(json, s_style)!
                : throw new RefusedException(
                    $"The saved simulation has format {version}, and this release reads format {CurrentVersion}.");
        }
        catch (JsonException error)
        {
            throw new RefusedException($"The saved simulation is damaged: {error.Message}", error);
        }
    }

    private sealed record Header(int Version);
}

internal sealed record MemberState(SiteState? Site, SiteState? Twin);
