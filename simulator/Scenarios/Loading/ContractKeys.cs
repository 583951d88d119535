using Exchange.Rules;
using NodaTime;

namespace Exchange.Simulator.Scenarios;

/// <summary>The keys under <c>contracts</c>, and the agreements that they make.</summary>
internal static class ContractKeys
{
    private const int MostParts = 1000;

    /// <summary>What the contract takes in one agreement.</summary>
    private const int MostSlots = (1 << 24) - 1;

    private static readonly Key<Price> s_base =
        Key.Required("base", Kind.Price, "The price at the reference temperature.");

    private static readonly Key<Price> s_perDegree =
        Key.Required("per_degree", Kind.Price, "What each °C above it adds.");

    private static readonly Key<double> s_reference = Key.Default("reference", Kind.Number(-100, 100), 20, "In °C.");

    private static readonly Key<Price> s_min =
        Key.Optional("min", Kind.Price, "The lowest price. Default: as at ±100 °C.");

    private static readonly Key<Price> s_max =
        Key.Optional("max", Kind.Price, "The highest price. Default: as at ±100 °C.");

    private static readonly Kind<IndexedPrice> s_priceKind = Kind.Either(
        number: Kind.Price.Select(IndexedPrice.Fixed),
        map: Kind.Map([s_base, s_perDegree, s_reference, s_min, s_max], ReadIndexed));

    private static readonly Key<int> s_buyer = Key.Required("buyer", Kind.Participant, "Who takes the energy.");
    private static readonly Key<int> s_seller = Key.Required("seller", Kind.Participant, "Who gives it.");
    private static readonly Key<int> s_holder = Key.Required("holder", Kind.Participant, "Who has the right.");
    private static readonly Key<int> s_writer = Key.Required("writer", Kind.Participant, "Who must honour it.");
    private static readonly Key<Series> s_kw = Key.Required("kw", Kind.Load, "The power, in kW.");

    private static readonly Key<IndexedPrice> s_price =
        Key.Required("price", s_priceKind, "Per kWh: a number, or one that follows the slot's temperature.");

    private static readonly Key<IndexedPrice> s_strike =
        Key.Required("strike", s_priceKind, "The price per kWh if exercised.");

    private static readonly Key<Money> s_premium =
        Key.Default("premium", Kind.Money, 0, "The whole amount, paid at signing.");

    private static readonly Key<string> s_name =
        Key.Optional("name", Kind.Name, "What --set calls it. Default: its type.");

    private static readonly Key<Instant> s_at = Key.Default("at", Kind.At, "0h", "When delivery starts.");

    private static readonly Key<Duration> s_for =
        Key.Optional("for", Kind.Duration, "How long it lasts. Default: to the end.");

    private static readonly Key<Instant> s_signed = Key.Default("signed", Kind.At, "0h", "When the parties sign.");

    private static readonly Key[] s_optionKeys =
        [s_holder, s_writer, s_kw, s_strike, s_premium, s_at, s_for, s_signed, s_name];

    public static readonly Key<IReadOnlyList<List<SignedAgreement>>> Contracts = Key.Default(
        "contracts",
        Kind.List(Kind.Tagged<List<SignedAgreement>>(
            "type",
            new(
                "forward",
                "Energy at an agreed price, traded ahead of the auction.",
                [s_buyer, s_seller, s_kw, s_price, s_at, s_for, s_signed, s_name],
                terms => Agree(terms, AgreementKind.Forward, s_buyer, s_seller)),
            new(
                "call",
                "The right to buy at the strike.",
                s_optionKeys,
                terms => Agree(terms, AgreementKind.Call, buyer: s_holder, seller: s_writer)),
            new(
                "put",
                "The right to sell at the strike.",
                s_optionKeys,
                terms => Agree(terms, AgreementKind.Put, buyer: s_writer, seller: s_holder)))),
        "[]",
        "Forwards and options between participants.");

    public static IReadOnlyList<SignedAgreement> Read(Settings root) =>
    [
        .. root.Get(Contracts).SelectMany(parts => parts)
            .Select((part, index) => part with { Agreement = part.Agreement with { Nonce = (ulong)index } })
            .OrderBy(part => part.Signed),
    ];

    private static List<SignedAgreement> Agree(Settings terms, AgreementKind kind, Key<int> buyer, Key<int> seller)
    {
        if (terms.Get(buyer) == terms.Get(seller))
        {
            throw terms.Error(seller, $"'{buyer.Name}' and '{seller.Name}' are the same participant.");
        }

        var (first, end) = ReadPeriod(terms);
        if (first >= end)
        {
            terms.Self.Warn("This is left out: it delivers in no slot of the run.");
            return [];
        }

        var signed = terms.Context.Calendar.SlotAt(terms.Get(s_signed));
        if (signed > first)
        {
            throw terms.Error(s_signed, "It is signed after delivery starts.", "Move 'signed' or 'at'.");
        }

        var isForward = kind == AgreementKind.Forward;
        var price = terms.Get(isForward ? s_price : s_strike);
        var parts = new List<SignedAgreement>();
        for (var slot = first; slot < end; slot = parts[^1].Agreement.End)
        {
            if (parts.Count == MostParts)
            {
                throw terms.Error(s_kw, $"It changes too often to fit the limit of {MostParts:N0} agreements.");
            }

            var (shape, slots) = LongestShape(terms.Get(s_kw), slot, Math.Min(end - slot, MostSlots));
            parts.Add(new SignedAgreement(
                new Slot(Math.Max(0, signed.Number)),
                new Agreement(kind, terms.Get(buyer), terms.Get(seller), slot, slots, shape, price)
                {
                    Premium = isForward || parts.Count > 0 ? Money.Zero : terms.Get(s_premium),
                }));
        }

        return parts;
    }

    /// <summary>The slots of delivery that lie within the run.</summary>
    private static (Slot First, Slot End) ReadPeriod(Settings terms)
    {
        var calendar = terms.Context.Calendar;
        var from = calendar.SecondOf(terms.Get(s_at));
        var to = terms.Find(s_for) is { } length ? from + (long)length.TotalSeconds : calendar.Seconds;
        if (from % calendar.SlotSeconds != 0 || to % calendar.SlotSeconds != 0)
        {
            throw terms.Error(
                from % calendar.SlotSeconds != 0 ? s_at : s_for,
                "A contract covers whole slots.",
                $"Use a multiple of {TimeText.Show(Duration.FromSeconds(calendar.SlotSeconds))}.");
        }

        return (calendar.SlotAt(Math.Max(0, from)), calendar.SlotAt(Math.Min(to, calendar.Seconds)));
    }

    /// <summary>
    /// An agreement repeats one short shape. Power that does not repeat, or that moves with a clock change, takes
    /// several agreements in a row; this finds how far the next one can reach.
    /// </summary>
    private static (Energy[] Shape, int Slots) LongestShape(Series power, Slot first, int most)
    {
        Energy EnergyAt(int index) => power.Calendar.EnergyOf(power[first + index]);
        var head = Enumerable.Range(0, Math.Min(most, Agreement.MaxShape)).Select(EnergyAt).ToArray();
        if (power.Min == power.Max)
        {
            return (head[..1], most);
        }

        var (period, reach) = (0, 0);
        for (var length = 1; length <= head.Length && reach < most; length++)
        {
            // A multiple of a shape that has already repeated ends where that one did.
            if (period > 0 && length % period == 0 && reach > length)
            {
                continue;
            }

            var slots = length;
            while (slots < most && (slots < head.Length ? head[slots] : EnergyAt(slots)) == head[slots % length])
            {
                slots++;
            }

            (period, reach) = slots > reach ? (length, slots) : (period, reach);
        }

        return (head[..period], reach);
    }

    private static IndexedPrice ReadIndexed(Settings terms)
    {
        var reference = Temperature.FromCelsius(terms.Get(s_reference));
        var open = new IndexedPrice(terms.Get(s_base), terms.Get(s_perDegree), reference, -Price.Limit, Price.Limit);
        var (cold, hot) = (open.At(Temperature.FromCelsius(-100)), open.At(Temperature.FromCelsius(100)));
        var price = open with
        {
            Min = terms.Get(s_min, Price.Min(cold, hot)),
            Max = terms.Get(s_max, Price.Max(cold, hot)),
        };
        return price.Min <= price.Max ? price : throw terms.Error(s_min, "'min' is above 'max'.");
    }
}
