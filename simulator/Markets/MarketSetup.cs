using Exchange.Rules;

namespace Exchange.Simulator.Markets;

/// <summary>All that a market needs to know of a scenario before its first slot.</summary>
/// <param name="Rules">What is fixed for the market's life.</param>
/// <param name="Currency">The currency's code, which is also the token's symbol.</param>
/// <param name="Zones">The zones, parents first.</param>
/// <param name="Tariffs">The tariffs' names. Tariff 0 is the community's.</param>
/// <param name="Participants">The participants, in registry order.</param>
/// <param name="Deposits">What each participant starts with.</param>
public sealed record MarketSetup(
    MarketRules Rules,
    string Currency,
    IReadOnlyList<Zone> Zones,
    IReadOnlyList<string> Tariffs,
    IReadOnlyList<Participant> Participants,
    IReadOnlyList<Money> Deposits)
{
    /// <summary>The deposit of a participant that sets none: more than any order can commit.</summary>
    public static Money AmpleDeposit { get; } = Money.FromAmount(1_000_000_000_000);

    /// <summary>
    /// The participants who trade heat. Each does so through a companion, and those end the registry in this order.
    /// </summary>
    public IReadOnlyList<int> HeatOwners { get; init; } = [];

    /// <summary>Null in a market that does not share.</summary>
    internal SharingSetup? Sharing { get; init; }

    /// <summary>How many participants have a site, which is also the number of the first companion.</summary>
    public int SiteCount => Participants.Count - HeatOwners.Count;

    /// <summary>Each participant's companion, by number; null if it has none.</summary>
    public int?[] Companions()
    {
        var companions = new int?[SiteCount];
        foreach (var (index, owner) in HeatOwners.Index())
        {
            companions[owner] = SiteCount + index;
        }

        return companions;
    }
}
