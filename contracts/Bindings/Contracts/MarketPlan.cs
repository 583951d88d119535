using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>A member to admit, with what it starts with inside the exchange and in its own wallet.</summary>
public sealed record Founder(Member Member, Money Deposit, Money Tokens = default);

/// <summary>All that <see cref="MarketDeployer"/> sets up.</summary>
/// <param name="Currency">The currency's code, which becomes the token's symbol.</param>
/// <param name="Rules">What is fixed for the market's life.</param>
/// <param name="Schedule">
/// Accounts open with the open slot, so slot 0's gate must lie after the deployment's end.
/// </param>
/// <param name="Zones">Parents first, each with its link from slot 0.</param>
/// <param name="Tariffs">Each with its rate from slot 0.</param>
/// <param name="Founders">In registry order.</param>
public sealed record MarketPlan(
    string Currency,
    MarketRules Rules,
    Schedule Schedule,
    IReadOnlyList<(Zone Zone, Link Link)> Zones,
    IReadOnlyList<(Tariff Tariff, Rate Rate)> Tariffs,
    IReadOnlyList<Founder> Founders)
{
    /// <summary>
    /// The participants that the operator bonds, each with a transaction; by default the first eight.
    /// </summary>
    public IReadOnlyList<int> Clearers { get; init; } = [.. Enumerable.Range(0, Math.Min(Founders.Count, 8))];

    public ClearerTerms ClearerTerms { get; init; } = ClearerTerms.Default;

    /// <summary>
    /// What the operator and each supplier start with, so that what members earn from them is backed.
    /// </summary>
    public Money HouseDeposit { get; init; } = Money.FromAmount(1_000_000_000_000);

    /// <summary>What the operator starts with in its own wallet, to bond further clearers.</summary>
    public Money OperatorTokens { get; init; } = Money.FromAmount(1_000_000);

    /// <summary>
    /// For how many of the chain's seconds a default or an estimate can be corrected; 90 days if null.
    /// </summary>
    public int? CorrectionWindow { get; init; }

    /// <summary>The key that signs temperatures, if there is one.</summary>
    public Address? Oracle { get; init; }

    internal SharingPlan? Sharing { get; init; }
}
