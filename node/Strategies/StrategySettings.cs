namespace Exchange.Node.Strategies;

/// <summary>A strategy as plain data, which passes through JSON to a node in another process.</summary>
public sealed record StrategySettings
{
    public static StrategySettings Default { get; } = new();

    public string Name { get; init; } = "tariff";

    public IStrategy Create() => Name switch
    {
        "tariff" => new TariffStrategy(),
        _ => throw new Rules.BadInputException($"There is no strategy '{Name}'.", "Use 'tariff'."),
    };
}
