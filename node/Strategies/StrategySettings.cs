using System.Collections.Concurrent;
using Exchange.Rules;

namespace Exchange.Node.Strategies;

/// <summary>A strategy as plain data, which passes through JSON to a node in another process.</summary>
public sealed record StrategySettings
{
    private static readonly ConcurrentDictionary<string, Func<StrategySettings, IStrategy>> s_makers = new()
    {
        ["tariff"] = settings =>
            settings is { Buy: null, Sell: null } ? new TariffStrategy() : settings.Priced(Pricing.Tariff),
        ["constant"] = settings => settings.Priced(Pricing.Constant),
        ["average"] = settings => settings.Priced(Pricing.Average),
        ["undercut"] = settings => settings.Priced(Pricing.Undercut),
        ["adaptive"] = settings => settings.Priced(Pricing.Adaptive),
    };

    public static StrategySettings Default { get; } = new();

    /// <summary>The built-in strategies and those that the program has registered.</summary>
    public static IReadOnlyList<string> Names => [.. s_makers.Keys.Order(StringComparer.Ordinal)];

    /// <summary>A built-in name prices each side that has no rule of its own.</summary>
    public string Name { get; init; } = "tariff";

    public PriceRule? Buy { get; init; }

    public PriceRule? Sell { get; init; }

    /// <summary>
    /// Lets scenarios loaded from now on name a strategy of the program's own. Each node gets its own object.
    /// </summary>
    public static void Register(string name, Func<StrategySettings, IStrategy> create)
    {
        if (!s_makers.TryAdd(name, create))
        {
            throw new ArgumentException($"There is already a strategy '{name}'.", nameof(name));
        }
    }

    public IStrategy Create() => s_makers.TryGetValue(Name, out var create)
        ? create(this)
        : throw new BadInputException($"There is no strategy '{Name}'.", $"Use one of: {string.Join(", ", Names)}.");

    private PricedStrategy Priced(Pricing type) => new(Buy ?? new PriceRule(type), Sell ?? new PriceRule(type));
}
