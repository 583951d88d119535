using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>The keys under <c>market</c>.</summary>
internal static class MarketRuleKeys
{
    private static readonly Key<Mechanism> s_mechanism =
        Key.Default("mechanism", Kind.Choice<Mechanism>(), "uniform", "How orders are matched and priced, if at all.");

    private static readonly Key<TieRule> s_ties =
        Key.Default("ties", Kind.Choice<TieRule>(), "pro-rata", "How orders at the same price share what there is.");

    private static readonly Key<Price> s_cap = Key.Optional(
        "emergency_cap",
        Kind.Fee,
        "The most that an emergency pays per kWh. Default: 1, or twice the highest import price if that is more.");

    private static readonly Key<Price?> s_price = Key.Default(
        "price",
        Kind.Either(
            number: Kind.Price.Select(price => (Price?)price), text: Kind.Choice("mid").Select(_ => (Price?)null)),
        "mid",
        "The pool's price: a number, or midway between the community's import and export prices.");

    private static readonly Key<PoolService> s_service = Key.Default(
        "service",
        Kind.Choice<PoolService>(),
        "shared",
        "Whether a pool's buyers share a shortage, or get all or nothing.");

    public static readonly Key<Settings> Market = Key.Default(
        "market",
        Kind.Map([s_mechanism, s_ties, s_cap, s_price, s_service], settings => settings),
        "{}",
        "The rules of trading.");

    public static MarketRules Read(Settings root, IReadOnlyList<Tariff> tariffs)
    {
        var market = root.Get(Market);
        var dearest = Price.FromPerKilowattHour((decimal)tariffs.Max(tariff => tariff.Import.Max));
        var usualCap = Price.Min(Price.Limit, Price.Max(new MarketRules().EmergencyCap, dearest + dearest));
        return new MarketRules
        {
            Mechanism = market.Get(s_mechanism),
            Ties = market.Get(s_ties),
            EmergencyCap = market.Get(s_cap, usualCap),
            PoolPrice = market.Get(s_price, null),
            PoolService = market.Get(s_service),
            Seed = root.Context.Seed,
            SlotSeconds = root.Context.Calendar.SlotSeconds,
        };
    }
}
