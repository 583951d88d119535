using System.Globalization;
using Exchange.Node.Chain;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Rules;

namespace Exchange.Node.Configuration;

/// <summary>A node's <c>tender</c>, <c>quote</c>, <c>lots</c> and <c>hedge</c>, written as in a scenario.</summary>
internal static class DealingConfig
{
    private const decimal MostKilowatts = 2_000_000;

    private static readonly string[] s_keys = ["tender", "quote", "lots", "hedge"];

    /// <returns>Null if it plays no part. The generators' names wait for the market's registry.</returns>
    public static Func<MarketView, DealerSettings>? Read(ConfigSection root, NodeClock clock)
    {
        var parts = new DealerSettings(
            Switched(root, "tender", ReadTender),
            root.Section("quote") is { } quote ? ReadQuote(quote) : null,
            Switched(root, "lots", ReadLots),
            Switched(root, "hedge", ReadHedge));
        object?[] played = [parts.Tender, parts.Quote, parts.Lots, parts.Hedge];
        if (s_keys.Where((_, at) => played[at] is not null).FirstOrDefault() is not { } key)
        {
            return null;
        }

        if (!root.IsSection("site"))
        {
            throw root.Fault(key, $"With no site, '{key}' has no energy to deal in.", "Add 'site'.");
        }

        if (clock != NodeClock.Own)
        {
            throw root.Fault(key, "A driven node is given its parts with each turn.", $"Remove '{key}' or 'clock'.");
        }

        return root.IsSection("tender") && root.Section("tender") is { } tender && NamesIn(tender) is { } names
            ? market => parts with { Tender = parts.Tender! with { Generators = Find(tender, names, market) } }
            : _ => parts;
    }

    /// <summary>A map, or <c>true</c> for its defaults and <c>false</c> for nothing.</summary>
    private static T? Switched<T>(ConfigSection root, string key, Func<ConfigSection, T> read)
        where T : class, new() =>
        root.IsSection(key) ? read(root.Section(key)!)
        : root.Value(key, "true, false or settings of its own", ConfigSection.Flag) is true ? new T()
        : null;

    private static TenderSettings ReadTender(ConfigSection map)
    {
        map.Allow("from", "share", "lots", "min_rating");
        var usual = new TenderSettings();
        return usual with
        {
            Share = Fraction(map, "share") ?? usual.Share,
            BidsForLots = map.Value("lots", "true or false", ConfigSection.Flag) ?? usual.BidsForLots,
            MinRating = Fraction(map, "min_rating") ?? usual.MinRating,
        };
    }

    private static QuoteSettings ReadQuote(ConfigSection map)
    {
        map.Allow("type", "price", "capacity_kw", "peak_price");
        map.Required("price", "0.08");
        map.Required("capacity_kw", "400");
        var rule = map.Value("type", "flat, off-peak or quadratic", text => text.ToLowerInvariant() switch
        {
            "flat" => QuoteRule.Flat,
            "off-peak" => QuoteRule.OffPeak,
            "quadratic" => QuoteRule.Quadratic,
            _ => (QuoteRule?)null,
        });
        var capacity = map.Value("capacity_kw", "from 0.001 to 2000000", text => Number(text, 0.001m, MostKilowatts));
        var quote = new QuoteSettings(rule ?? QuoteRule.Flat, Fee(map, "price")!.Value, capacity!.Value)
        {
            Peak = Fee(map, "peak_price"),
        };
        return quote switch
        {
            { Peak: not null, Rule: not QuoteRule.OffPeak } =>
                throw map.Fault("peak_price", "Only off-peak has a peak price.", "Remove it, or set 'type' to that."),
            _ when quote.Peak < quote.Base => throw map.Fault(
                "peak_price", "The peak price is below the base price.", $"Make it at least {quote.Base}."),
            _ => quote,
        };
    }

    private static LotSettings ReadLots(ConfigSection map)
    {
        map.Allow("price");
        return new LotSettings { Base = PriceIn(map, "price") };
    }

    private static HedgeSettings ReadHedge(ConfigSection map)
    {
        map.Allow("share", "type", "ask", "premium_per_kwh", "bid", "min_rating");
        var usual = new HedgeSettings();
        var offers = map.Value("type", "forward, call or put", text => text.ToLowerInvariant() switch
        {
            "forward" => Deal.Forward,
            "call" => Deal.Call,
            "put" => Deal.Put,
            _ => (Deal?)null,
        });
        var hedge = usual with
        {
            Share = Fraction(map, "share") ?? usual.Share,
            Offers = offers ?? usual.Offers,
            Ask = PriceIn(map, "ask"),
            Premium = Fee(map, "premium_per_kwh") ?? usual.Premium,
            Bid = PriceIn(map, "bid"),
            MinRating = Fraction(map, "min_rating") ?? usual.MinRating,
        };
        return hedge.Offers == Deal.Forward && hedge.Premium != Price.Zero
            ? throw map.Fault(
                "premium_per_kwh", "A forward has no premium.", "Remove it, or set 'type' to call or put.")
            : hedge;
    }

    private static IReadOnlyList<string>? NamesIn(ConfigSection tender) =>
        tender.List("from") is var names && names is { Count: 0 or > Limits.PeersAsked }
            ? throw tender.Fault(
                "from",
                $"It names {names.Count} generators.",
                $"Name from 1 to {Limits.PeersAsked}, or set 'share' to 0 to tender nothing.")
            : names;

    private static int[] Find(ConfigSection tender, IReadOnlyList<string> names, MarketView market)
    {
        var members = Enumerable.Range(0, market.MemberCount).Select(number => market.MemberAt(number)!).ToList();
        return [.. names.Select(NumberOf).Distinct()];

        int NumberOf(string name) => members.Find(member => member.Terms.Name == name)?.Number
            ?? throw tender.Fault("from", $"No member is named '{name}'.", "See `exchange wallet participants`.");
    }

    private static decimal? Fraction(ConfigSection map, string key) =>
        map.Value(key, "a share from 0 to 1, such as 0.2 for 20 %", text => Number(text, 0, 1));

    private static Price? PriceIn(ConfigSection map, string key) =>
        map.Value(key, "a price per kWh such as 0.25, with at most six decimals", StrategyConfig.ParsePrice);

    private static Price? Fee(ConfigSection map, string key) => PriceIn(map, key) is var price && price < Price.Zero
        ? throw map.Fault(key, $"'{key}' cannot be negative.", "Write 0 or more.")
        : price;

    private static decimal? Number(string text, decimal least, decimal most) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && number >= least && number <= most
            ? number
            : null;
}
