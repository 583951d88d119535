using System.Text.Json.Serialization;
using Exchange.Rules;

namespace Exchange.Node.Strategies;

[JsonConverter(typeof(JsonStringEnumConverter<Pricing>))]
public enum Pricing
{
    /// <summary>The supplier's price for that side.</summary>
    Tariff,

    Constant,

    /// <summary>The mean of the last slot's asks.</summary>
    Average,

    /// <summary>A tenth below the last slot's second-lowest ask.</summary>
    Undercut,

    /// <summary>Steps in its own favour after some slots of trading, and gives way after some without.</summary>
    Adaptive,
}

/// <summary>How one side of an order is priced.</summary>
public sealed record PriceRule(Pricing Type)
{
    /// <summary>The constant price, or where the others start. Default: midway between floor and ceiling.</summary>
    public Price? Price { get; init; }

    /// <summary>Default: the lower of the tariff's two prices.</summary>
    public Price? Floor { get; init; }

    /// <summary>Default: the higher of the tariff's two prices.</summary>
    public Price? Ceiling { get; init; }

    /// <summary>How far an adaptive price moves. Default: a tenth of the way from floor to ceiling.</summary>
    public Price? Step { get; init; }

    /// <summary>After how many slots in a row it moves.</summary>
    public int Patience { get; init; } = 3;
}
