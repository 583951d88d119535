using System.Globalization;
using Exchange.Node.Strategies;
using Exchange.Rules;

namespace Exchange.Node.Configuration;

/// <summary>A node's <c>strategy</c>, written as in a scenario. What stands beside the sides holds for both.</summary>
internal static class StrategyConfig
{
    private static readonly string[] s_keys = ["type", "price", "floor", "ceiling", "step", "patience"];

    public static StrategySettings? Read(ConfigSection root)
    {
        if (!root.IsSection("strategy"))
        {
            return NameIn(root, "strategy") is { } only ? new StrategySettings { Name = only } : null;
        }

        var both = root.Section("strategy")!;
        both.Allow([.. s_keys, "buy", "sell"]);
        var name = NameIn(both, "type");
        var (buy, sell) = (Rule(both, "buy", name), Rule(both, "sell", name));
        return new StrategySettings { Name = name ?? "tariff", Buy = buy, Sell = sell };
    }

    private static PriceRule Rule(ConfigSection both, string sideKey, string? name)
    {
        var side = both.IsSection(sideKey) ? both.Section(sideKey) : null;
        side?.Allow(s_keys);
        var price = PriceOf("price");
        var type = (side is null ? PricingIn(both, sideKey) : PricingIn(side, "type"))
            ?? (name is null && price is not null ? Pricing.Constant : ConfigSection.Word<Pricing>(name ?? "tariff"));
        var rule = new PriceRule(type ?? Pricing.Tariff)
        {
            Price = price,
            Floor = PriceOf("floor"),
            Ceiling = PriceOf("ceiling"),
            Step = PriceOf("step"),
        };
        var patience = Holder("patience").Value("patience", "a number of slots", ConfigSection.Whole);
        rule = rule with { Patience = patience ?? rule.Patience };
        return rule switch
        {
            _ when rule.Floor > rule.Ceiling => throw Fault("floor", "The floor is above the ceiling."),
            _ when price < rule.Floor || price > rule.Ceiling =>
                throw Fault("price", "The price is not between floor and ceiling."),
            _ when rule.Step < Price.Zero => throw Fault("step", "A step cannot be negative."),
            { Patience: 0 } => throw Fault("patience", "Patience is at least one slot."),
            _ => rule,
        };

        ConfigSection Holder(string key) => side?.Text(key) is null ? both : side;

        Price? PriceOf(string key) =>
            Holder(key).Value(key, "a price per kWh such as 0.25, with at most six decimals", ParsePrice);

        BadInputException Fault(string key, string cause) => Holder(key).Fault(key, cause);
    }

    private static string? NameIn(ConfigSection section, string key) => section.Value(
        key,
        $"one of: {string.Join(", ", StrategySettings.Names)}",
        text => StrategySettings.Names.FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase)));

    private static Pricing? PricingIn(ConfigSection section, string key) =>
        section.Value(
            key,
            $"one of: {string.Join(", ", Enum.GetNames<Pricing>()).ToLowerInvariant()}",
            ConfigSection.Word<Pricing>);

    public static Price? ParsePrice(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var price)
        && Math.Abs(price) <= Price.Limit.PerKilowattHour
        && Math.Round(price, 6) == price
            ? Price.FromPerKilowattHour(price)
            : null;
}
