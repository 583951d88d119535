using Exchange.Rules;

namespace Exchange.Node.Tenders;

/// <summary>The parts that a node plays, as plain data that passes through JSON to another process.</summary>
public sealed record DealerSettings(
    TenderSettings? Tender = null, QuoteSettings? Quote = null, LotSettings? Lots = null, HedgeSettings? Hedge = null);

/// <summary>A consumer, which tenders its day and bids for lots.</summary>
public sealed record TenderSettings
{
    /// <summary>The only nodes that see its demand curve.</summary>
    public IReadOnlyList<int> Generators { get; init; } = [];

    /// <summary>The share of its forecast demand that it tenders.</summary>
    public decimal Share { get; init; } = 1;

    public bool BidsForLots { get; init; } = true;

    /// <summary>The least share of its promises that a seller must have delivered.</summary>
    public decimal MinRating { get; init; }
}

/// <summary>How a generator's price follows the demand that it has committed to.</summary>
public enum QuoteRule
{
    Flat,
    OffPeak,
    Quadratic,
}

/// <summary>A generator, which answers tenders.</summary>
/// <param name="Rule">How it prices.</param>
/// <param name="Base">Its price with nothing committed.</param>
/// <param name="CapacityKw">The most that it commits to.</param>
public sealed record QuoteSettings(QuoteRule Rule, Price Base, decimal CapacityKw)
{
    private const decimal Steepness = 0.4m;

    /// <summary>What <see cref="QuoteRule.OffPeak"/> asks from half its capacity on; null for b × C / 4.</summary>
    public Price? Peak { get; init; }

    /// <summary>With no more capacity than its connection carries in a slot.</summary>
    public QuoteSettings Within(Energy limit, int slotSeconds) =>
        this with { CapacityKw = Math.Min(CapacityKw, Math.Max(limit.KilowattHours * 3600 / slotSeconds, 0.001m)) };

    public Price PriceAt(decimal committedKw)
    {
        var (price, committed) = (Base.PerKilowattHour, Math.Clamp(committedKw, 0, CapacityKw));
        var quoted = Rule switch
        {
            QuoteRule.OffPeak when committed >= CapacityKw / 2 =>
                Peak?.PerKilowattHour ?? Math.Max(price, price * CapacityKw / 4),
            QuoteRule.Quadratic => price * (1 + (Steepness * ((committed * committed) + committed) / CapacityKw)),
            _ => price,
        };
        return Price.FromPerKilowattHour(Math.Min(quoted, Price.Limit.PerKilowattHour));
    }
}

/// <summary>A small seller, which auctions each hour's surplus.</summary>
public sealed record LotSettings
{
    public IReadOnlyList<int> Bidders { get; init; } = [];

    /// <summary>The least that it takes; null for its export price.</summary>
    public Price? Base { get; init; }
}

/// <summary>A node that fixes the price of its day's surplus or need with others who do.</summary>
public sealed record HedgeSettings
{
    /// <summary>Whom it offers its surplus to.</summary>
    public IReadOnlyList<int> Peers { get; init; } = [];

    /// <summary>The share of its forecast that it covers.</summary>
    public decimal Share { get; init; } = 0.5m;

    /// <summary>A forward, a call that it writes, or a put that it holds.</summary>
    public Deal Offers { get; init; } = Deal.Forward;

    /// <summary>The price or strike that it offers; null for midway between its tariffs.</summary>
    public Price? Ask { get; init; }

    /// <summary>The premium for each kWh of the options that it offers.</summary>
    public Price Premium { get; init; }

    /// <summary>The most that it pays, with fees and premium; null for its import price.</summary>
    public Price? Bid { get; init; }

    /// <summary>The least share of its promises that a counterparty must have delivered.</summary>
    public decimal MinRating { get; init; }
}
