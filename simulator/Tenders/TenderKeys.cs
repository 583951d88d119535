using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Tenders;

/// <summary>A participant's <c>tender</c>, <c>quote</c>, <c>lots</c> and <c>hedge</c>.</summary>
internal static class TenderKeys
{
    /// <summary>The longest day then still fits in one agreement's shape.</summary>
    private const int ShortestSlotSeconds = 180;

    private static readonly Kind<decimal> s_fraction = Kind.Exact(0, 1);

    private static readonly Key<decimal> s_minRating = Key.Default(
        "min_rating", s_fraction, 0, "The least share of its promised energy that a counterparty must have delivered.");

    private static readonly Key<IReadOnlyList<int>> s_from = Key.Optional(
        "from", Kind.List(Kind.Participant.Select(RequireQuote)), "The generators to ask. Default: all that quote.");

    private static readonly Key<decimal> s_tendered =
        Key.Default("share", s_fraction, 1, "The share of its forecast demand that it tenders.");

    private static readonly Key<bool> s_bids = Key.Default("lots", Kind.Flag, true, "Whether it bids for lots.");

    private static readonly Key<QuoteRule> s_rule =
        Key.Default("type", Kind.Choice<QuoteRule>(), "flat", "How its price follows what it has committed.");

    private static readonly Key<Price> s_base = Key.Required("price", Kind.Fee, "Its base price per kWh.");

    private static readonly Key<decimal> s_capacity = Key.Required(
        "capacity_kw", Kind.Exact(0.001m, (decimal)ScenarioLimits.Kilowatts), "The most that it commits to.");

    private static readonly Key<Price> s_peak = Key.Optional(
        "peak_price",
        Kind.Fee,
        "For off-peak: its price from half its capacity on. Default: price × capacity_kw / 4.");

    private static readonly Key<Price> s_reserve =
        Key.Optional("price", Kind.Price, "The least that it takes per kWh. Default: its export price.");

    private static readonly Key<decimal> s_hedged =
        Key.Default("share", s_fraction, 0.5, "The share of its forecast surplus or need that it covers.");

    private static readonly Key<Deal> s_offers = Key.Default(
        "type",
        Kind.Choice("forward", "call", "put").Select(word => Enum.Parse<Deal>(word, ignoreCase: true)),
        "forward",
        "What it offers for a surplus. It writes a call, and holds a put.");

    private static readonly Key<Price> s_ask =
        Key.Optional("ask", Kind.Price, "The price or strike that it offers. Default: midway between its tariffs.");

    private static readonly Key<Price> s_premium =
        Key.Default("premium_per_kwh", Kind.Fee, 0, "The premium of the options that it offers.");

    private static readonly Key<Price> s_bid = Key.Optional(
        "bid", Kind.Price, "The most that it pays per kWh, with fees and premium. Default: its import price.");

    public static Key<TenderSettings?> Tender { get; } = Key.Optional(
        "tender",
        Switched([s_from, s_tendered, s_bids, s_minRating], ReadTender),
        "Makes it tender each day's demand to generators, and bid for lots: true, or a map.");

    public static Key<QuoteSettings> Quote { get; } = Key.Optional(
        "quote",
        Kind.Map([s_rule, s_base, s_capacity, s_peak], ReadQuote).Select(RequireLongSlots),
        "Makes it a generator that answers day-ahead tenders.");

    public static Key<LotSettings?> Lots { get; } = Key.Optional(
        "lots",
        Switched([s_reserve], ReadLots),
        "Makes it auction each hour's surplus among those who tender: true, or a map.");

    public static Key<HedgeSettings?> Hedge { get; } = Key.Optional(
        "hedge",
        Switched([s_hedged, s_offers, s_ask, s_premium, s_bid, s_minRating], ReadHedge),
        "Makes it offer and accept forwards or options for each day: true, or a map.");

    /// <summary>Its parts, with no peers yet but the generators that it names; null if it plays none.</summary>
    public static DealerSettings? Of(ParticipantSettings participant)
    {
        var entry = participant.Settings;
        var parts = new DealerSettings(
            entry.Get(Tender, null), entry.Find(Quote), entry.Get(Lots, null), entry.Get(Hedge, null));
        return parts is (null, null, null, null) ? null : parts;
    }

    /// <summary>A map, or <c>true</c> for its defaults and <c>false</c> for nothing.</summary>
    private static Kind<T?> Switched<T>(IReadOnlyList<Key> keys, Func<Settings, T> build)
        where T : class
    {
        var map = Kind.Map<T?>(keys, build).Select(RequireLongSlots);
        return Kind.Either(
            text: Kind.Flag.Select((on, setting) =>
                on ? map.Read(setting with { Value = YamlReader.ReadInline("{}", setting.Value.Origin) }) : null),
            map: map);
    }

    private static T RequireLongSlots<T>(T part, Setting setting) =>
        setting.Context.Calendar.SlotSeconds >= ShortestSlotSeconds
            ? part
            : throw setting.Error(
                $"A day of these slots does not fit in the {Agreement.MaxShape} of one forward.",
                "Make 'slot' 3m or longer.");

    private static int RequireQuote(int generator, Setting setting) =>
        setting.Context.Participants[generator] is var named && named.Settings.Has(Quote)
            ? generator
            : throw setting.Error($"{named.Name} answers no tenders.", "Give it a 'quote', or leave it out here.");

    private static TenderSettings ReadTender(Settings map)
    {
        int[] named = [.. map.Get(s_from, []).Distinct()];
        if (map.Has(s_from) && named.Length is 0 or > Limits.PeersAsked)
        {
            throw map.Error(
                s_from,
                $"It names {named.Length} generators.",
                $"Name from 1 to {Limits.PeersAsked}, or set 'share' to 0 to tender nothing.");
        }

        WarnUnless(map, "nobody has 'quote' or 'lots'", atLeast: 1, Quote, Lots);
        return new TenderSettings
        {
            Generators = named,
            Share = map.Get(s_tendered),
            BidsForLots = map.Get(s_bids),
            MinRating = map.Get(s_minRating),
        };
    }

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

        WarnUnless(map, "nobody has 'tender'", atLeast: 1, Tender);
        return quote;
    }

    private static LotSettings ReadLots(Settings map)
    {
        WarnUnless(map, "nobody has 'tender', and so nobody bids", atLeast: 1, Tender);
        return new LotSettings { Base = map.Find(s_reserve) };
    }

    private static HedgeSettings ReadHedge(Settings map)
    {
        if (map.Get(s_offers) == Deal.Forward && map.Get(s_premium) != Price.Zero)
        {
            throw map.Error(s_premium, "A forward has no premium.", "Remove it, or set 'type' to call or put.");
        }

        WarnUnless(map, "nobody else has 'hedge'", atLeast: 2, Hedge);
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

    private static void WarnUnless(Settings map, string lack, int atLeast, params Key[] keys)
    {
        if (!map.Context.Participants.Where(other => keys.Any(other.Settings.Has)).Skip(atLeast - 1).Any())
        {
            map.Self.Warn($"This has no effect: {lack}.");
        }
    }
}
