using Exchange.Rules;

namespace Exchange.Simulator.Markets;

/// <summary>A scenario's sharing, but for its price, which changes with the slots.</summary>
/// <param name="Rules">Its key and scope.</param>
/// <param name="Shares">For each participant with a site, in registry order.</param>
internal sealed record SharingSetup(SharingRules Rules, IReadOnlyList<uint> Shares);
