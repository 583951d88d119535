using System.Text.Json.Serialization;
using NodaTime;
using NodaTime.Text;

namespace Exchange.Simulator.Results;

/// <summary>The result of a run: what <c>--json</c> prints and <c>summary.json</c> holds.</summary>
public sealed record Summary
{
    public int Format { get; init; } = 1;

    public required string Name { get; init; }

    public required string Currency { get; init; }

    /// <summary>The slots that have been settled.</summary>
    public required int Slots { get; init; }

    /// <summary>When the first slot starts, in UTC.</summary>
    public required string Start { get; init; }

    public required int SlotSeconds { get; init; }

    /// <summary>The forecasts that participants bid on. A perfect one gives the most that trading can save.</summary>
    public required string Forecast { get; init; }

    public required CommunitySummary Community { get; init; }

    /// <summary>By name, in registry order.</summary>
    public required OrderedDictionary<string, ParticipantSummary> Participants { get; init; }

    public required IndicatorComparison Indicators { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FrequencySummary? Frequency { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FeederSummary? Feeder { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Null unless the run was on a chain.</summary>
    public ChainSummary? Chain { get; init; }

    /// <summary>An instant as every result spells it: <c>2026-06-01T00:00:00Z</c>.</summary>
    public static string Time(Instant instant) => InstantPattern.General.Format(instant);
}

/// <summary>What the slots cost on the chain, without deployment, registration and first deposits.</summary>
public sealed record ChainSummary(long ChainId, string Exchange, long Transactions, long GasUsed);

/// <summary>The frequency over a run, with the response that was bought and without it.</summary>
/// <param name="NominalHz">The frequency with no imbalance.</param>
/// <param name="WithResponse">What it did.</param>
/// <param name="WithoutResponse">What it would have done.</param>
/// <param name="ShortfallKwh">The response that was needed and could not be bought.</param>
/// <param name="Providers">Who answered, by name.</param>
public sealed record FrequencySummary(
    double NominalHz,
    FrequencyRange WithResponse,
    FrequencyRange WithoutResponse,
    decimal ShortfallKwh,
    OrderedDictionary<string, ProviderSummary> Providers);

public readonly record struct FrequencyRange(double MinHz, double MaxHz, long SecondsOutsideBand);

/// <summary>What one participant gave to the frequency response, and what it earned by that.</summary>
public readonly record struct ProviderSummary(decimal RaisedKwh, decimal CurtailedKwh, decimal Earned);

/// <summary>The worst that the feeder saw over a run. <c>Violations</c> has an entry for each bus or line.</summary>
public sealed record FeederSummary(
    double LossKwh,
    double MinVoltagePu,
    string MinVoltageBus,
    double MaxVoltagePu,
    string MaxVoltageBus,
    double? MaxLoading,
    string? MaxLoadingLine,
    int SlotsInViolation,
    IReadOnlyList<FeederViolation> Violations);

/// <summary>A bus outside the voltage band or a line above its rating: how often, how far, and when it began.</summary>
public sealed record FeederViolation(string Kind, string Place, int Slots, double Worst, string First);
