using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>The sharing that a market is deployed with.</summary>
/// <param name="Rules">Its key and scope.</param>
internal sealed record SharingPlan(SharingRules Rules)
{
    /// <summary>
    /// How many of the chain's seconds after a slot's end sharing closes; <see cref="Schedule.SharingWindow"/> if null.
    /// </summary>
    public int? Window { get; init; }

    /// <summary>From slot 0, in registry order. If there are none, all are equal.</summary>
    public IReadOnlyList<uint> Shares { get; init; } = [];
}
