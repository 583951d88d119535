using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>A <c>tender</c>, and the generators that its <c>from</c> lists. None means all that quote.</summary>
internal sealed record TenderEntry<T>(TenderSettings Settings, IReadOnlyList<T> From);

/// <summary>
/// The <c>tender</c>, <c>quote</c>, <c>lots</c> and <c>hedge</c> of a scenario's participant or of a node's file.
/// </summary>
internal static class DealingKeys
{
    private static readonly Kind<decimal> s_fraction = BasicKind.Exact(0, 1);

    private static readonly Key<decimal> s_minRating = Key.Default(
        "min_rating", s_fraction, 0, "The least share of its promised energy that a counterparty must have delivered.");

    private static readonly Key<decimal> s_tendered =
        Key.Default("share", s_fraction, 1, "The share of its forecast demand that it tenders.");

    private static readonly Key<bool> s_bids = Key.Default("lots", BasicKind.Flag, true, "Whether it bids for lots.");

    private static readonly Key<QuoteRule> s_rule =
        Key.Default("type", BasicKind.Choice<QuoteRule>(), "flat", "How its price follows what it has committed.");

    private static readonly Key<Price> s_base = Key.Required("price", BasicKind.Fee, "Its base price per kWh.");

    private static readonly Key<decimal> s_capacity = Key.Required(
        "capacity_kw", BasicKind.Exact(0.001m, (decimal)ScenarioLimits.Kilowatts), "The most that it commits to.");

    private static readonly Key<Price> s_peak = Key.Optional(
        "peak_price",
        BasicKind.Fee,
        "For off-peak: its price from half its capacity on. Default: price × capacity_kw / 4.");

    private static readonly Key<Price> s_reserve =
        Key.Optional("price", BasicKind.Price, "The least that it takes per kWh. Default: its export price.");

    private static readonly Key<decimal> s_hedged =
        Key.Default("share", s_fraction, 0.5, "The share of its forecast surplus or need that it covers.");

    private static readonly Key<Deal> s_offers = Key.Default(
        "type",
        BasicKind.Choice("forward", "call", "put").Select(word => Enum.Parse<Deal>(word, ignoreCase: true)),
        "forward",
        "What it offers for a surplus. It writes a call, and holds a put.");

    private static readonly Key<Price> s_ask = Key.Optional(
        "ask", BasicKind.Price, "The price or strike that it offers. Default: midway between its tariffs.");

    private static readonly Key<Price> s_premium =
        Key.Default("premium_per_kwh", BasicKind.Fee, 0, "The premium of the options that it offers.");

    private static readonly Key<Price> s_bid = Key.Optional(
        "bid", BasicKind.Price, "The most that it pays per kWh, with fees and premium. Default: its import price.");

    public static Key<QuoteSettings> Quote { get; } = Key.Optional(
        "quote",
        BasicKind.Map([s_rule, s_base, s_capacity, s_peak], ReadQuote),
        "Makes it a generator that answers day-ahead tenders.");

    public static Key<LotSettings?> Lots { get; } = Key.Optional(
        "lots",
        BasicKind.Switched([s_reserve], map => new LotSettings { Base = map.Find(s_reserve) }),
        "Makes it auction each hour's surplus among those who tender: true, or a map.");

    public static Key<HedgeSettings?> Hedge { get; } = Key.Optional(
        "hedge",
        BasicKind.Switched([s_hedged, s_offers, s_ask, s_premium, s_bid, s_minRating], ReadHedge),
        "Makes it offer and accept forwards or options for each day: true, or a map.");

    /// <param name="generators">
    /// Reads <c>from</c>. A scenario knows its participants at once, but a node must wait for the registry.
    /// </param>
    public static Key<TenderEntry<T>?> Tender<T>(Kind<IReadOnlyList<T>> generators)
    {
        var from = Key.Optional("from", generators.Select(Limited), "The generators to ask. Default: all that quote.");
        return Key.Optional(
            "tender",
            BasicKind.Switched(
                [from, s_tendered, s_bids, s_minRating], map => new TenderEntry<T>(ReadTender(map), map.Get(from, []))),
            "Makes it tender each day's demand to generators, and bid for lots: true, or a map.");
    }

    private static T[] Limited<T>(IReadOnlyList<T> generators, Setting setting)
    {
        T[] named = [.. generators.Distinct()];
        return named.Length is > 0 and <= Limits.PeersAsked
            ? named
            : throw setting.Error(
                $"It names {named.Length} generators.",
                $"Name from 1 to {Limits.PeersAsked}, or set 'share' to 0 to tender nothing.");
    }

    private static TenderSettings ReadTender(Settings map) =>
        new() { Share = map.Get(s_tendered), BidsForLots = map.Get(s_bids), MinRating = map.Get(s_minRating) };

    private static QuoteSettings ReadQuote(Settings map)
    {
        var quote =
            new QuoteSettings(map.Get(s_rule), map.Get(s_base), map.Get(s_capacity)) { Peak = map.Find(s_peak) };
        if (quote.Peak < quote.Base)
        {
            throw map.Error(s_peak, "The peak price is below the base price.", $"Make it at least {quote.Base}.");
        }

        if (quote is { Peak: not null, Rule: not QuoteRule.OffPeak })
        {
            map.At(s_peak).Warn("This has no effect unless 'type' is off-peak.");
        }

        return quote;
    }

    private static HedgeSettings ReadHedge(Settings map)
    {
        if (map.Get(s_offers) == Deal.Forward && map.Get(s_premium) != Price.Zero)
        {
            throw map.Error(s_premium, "A forward has no premium.", "Remove it, or set 'type' to call or put.");
        }

        return new HedgeSettings
        {
            Share = map.Get(s_hedged),
            Offers = map.Get(s_offers),
            Ask = map.Find(s_ask),
            Premium = map.Get(s_premium),
            Bid = map.Find(s_bid),
            MinRating = map.Get(s_minRating),
        };
    }
}
