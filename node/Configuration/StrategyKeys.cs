using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>
/// The <c>strategy</c> of a scenario's participant or of a node's file. A key beside <c>buy</c> and <c>sell</c> applies
/// to both sides, unless a side sets its own.
/// </summary>
internal static class StrategyKeys
{
    // The names are looked up at each use, since a program may register more strategies.
    private static readonly Kind<string> s_names = new(
        setting => BasicKind.Choice([.. StrategySettings.Names]).Read(setting),
        () => BasicKind.Choice([.. StrategySettings.Names]).Schema());

    private static readonly Key<string> s_name = Key.Default("type", s_names, "tariff", "How both sides are priced.");

    private static readonly Key<Pricing> s_type =
        Key.Optional("type", BasicKind.Choice<Pricing>(), "How this side is priced.");

    private static readonly Key<Price> s_price = Key.Optional(
        "price",
        BasicKind.Price,
        "The constant price, or where the others start. Default: midway between floor and ceiling.");

    private static readonly Key<Price> s_floor =
        Key.Optional("floor", BasicKind.Price, "The lowest price. Default: the export price.");

    private static readonly Key<Price> s_ceiling =
        Key.Optional("ceiling", BasicKind.Price, "The highest price. Default: the import price.");

    private static readonly Key<Price> s_step = Key.Optional(
        "step", BasicKind.Fee, "How far an adaptive price moves. Default: a tenth of the way from floor to ceiling.");

    private static readonly Key<int> s_patience = Key.Optional(
        "patience",
        BasicKind.Whole(1, int.MaxValue),
        "After how many slots in a row an adaptive price moves. Default: 3.");

    private static readonly Key[] s_shared = [s_price, s_floor, s_ceiling, s_step, s_patience];

    private static readonly Kind<Side> s_side = BasicKind.Either(
        text: BasicKind.Choice<Pricing>().Select(type => new Side(type, null)),
        map: BasicKind.Map([s_type, .. s_shared], map => new Side(map.Find(s_type), map)));

    private static readonly Key<Side> s_buy = Key.Optional("buy", s_side, "How bids are priced.");

    private static readonly Key<Side> s_sell = Key.Optional("sell", s_side, "How offers are priced.");

    public static Key<StrategySettings> Strategy { get; } = Key.Default(
        "strategy",
        BasicKind.Either(
            text: s_names.Select(
                name => name == "tariff" ? StrategySettings.Default : new StrategySettings { Name = name }),
            map: BasicKind.Map(
                [s_name, .. s_shared, s_buy, s_sell],
                map =>
                    new StrategySettings { Name = map.Get(s_name), Buy = Rule(map, s_buy), Sell = Rule(map, s_sell) })),
        "tariff",
        "How its node prices its orders.");

    private static PriceRule Rule(Settings both, Key<Side> key)
    {
        var side = both.Find(key);
        T? Value<T>(Key<T> of)
            where T : struct => side?.Keys?.Find(of) ?? both.Find(of);

        var named = Enum.TryParse<Pricing>(both.Get(s_name), ignoreCase: true, out var type) ? type : Pricing.Tariff;
        var implied = !both.Has(s_name) && Value(s_price) is not null ? Pricing.Constant : named;
        var rule = new PriceRule(side?.Type ?? implied)
        {
            Price = Value(s_price),
            Floor = Value(s_floor),
            Ceiling = Value(s_ceiling),
            Step = Value(s_step),
        };
        rule = rule with { Patience = Value(s_patience) ?? rule.Patience };

        Settings Holder(Key of) => side?.Keys is { } own && own.Has(of) ? own : both;
        return rule.Floor > rule.Ceiling
            ? throw Holder(s_floor).Error(
                s_floor, "The floor is above the ceiling.", $"Make it at most {rule.Ceiling}.")
            : rule.Price < rule.Floor || rule.Price > rule.Ceiling
            ? throw Holder(s_price).Error(
                s_price,
                "The price is out of bounds.",
                $"Keep it from {rule.Floor ?? rule.Price} to {rule.Ceiling ?? rule.Price}.")
            : rule;
    }

    private sealed record Side(Pricing? Type, Settings? Keys);
}
