using System.Text.Json.Serialization;

namespace Exchange.Simulator.Studies;

/// <summary>What <c>sweep --json</c> prints.</summary>
public sealed record SweepResult
{
    public int Format { get; init; } = 1;

    public required string Name { get; init; }

    public required string Currency { get; init; }

    /// <summary>How many seeds each variant ran on.</summary>
    public required int Runs { get; init; }

    public double Confidence { get; init; } = Estimate.Confidence;

    /// <summary>The keys that were varied.</summary>
    public required IReadOnlyList<string> Keys { get; init; }

    /// <summary>Every combination; the last key changes fastest.</summary>
    public required IReadOnlyList<SweepVariant> Variants { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>One combination of values.</summary>
/// <param name="Settings">Each varied key's value, as it was typed.</param>
/// <param name="Outcomes">By <see cref="Outcome.Name"/>; null where no run had the figure.</param>
/// <param name="Runs">In the order of their seeds.</param>
public sealed record SweepVariant(
    OrderedDictionary<string, string> Settings,
    OrderedDictionary<string, Estimate?> Outcomes,
    [property: JsonIgnore] IReadOnlyList<SweepRun> Runs);

/// <summary>One run's figures, in the order of <see cref="Outcome.All"/>.</summary>
public sealed record SweepRun(ulong Seed, IReadOnlyList<decimal?> Figures);
