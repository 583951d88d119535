using Exchange.Rules;

namespace Exchange.Tests.Rules.Auctions;

/// <summary>A book on a forest of zones, with ties, emergencies, negative prices and cut or one-way links.</summary>
internal sealed record RandomMarket(
    MarketRules Rules, Zone[] Zones, Link[] Links, Book Book, Slot Slot, Price PoolPrice)
{
    /// <param name="seed">The same seed gives the same market.</param>
    /// <param name="mechanism">How it clears.</param>
    /// <param name="steps">The number of steps; a few dozen at most if null.</param>
    /// <param name="prices">The size of the largest price; if null, anything from tiny to the market's limit.</param>
    /// <param name="emergencies">Whether it may have emergency bids and reserves.</param>
    public static RandomMarket From(
        int seed, Mechanism mechanism, int? steps = null, long? prices = null, bool emergencies = true)
    {
        var random = new Random(seed);
        T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];

        var spread = prices ?? OneOf(1, 3, 3, 10, 500_000, Price.Limit.Millionths);
        var size = OneOf(2, 5, 1000, prices is null ? Energy.SlotLimit.WattHours : 50_000);
        var count = steps ?? random.Next(40);
        Price AnyPrice() => new(random.NextInt64(-spread, spread + 1));
        Energy AnyLimit() => OneOf(Energy.Zero, Link.NoLimit, Some(), Some(), Some());
        Energy Some() => new(random.NextInt64(size * (2 + (count / 20))));
        Price AnyFee() => new(OneOf(0, random.NextInt64((spread / 4) + 2)));
        int AnyParent(int zone) =>
            zone == 0 || random.Next(12) == 0 ? Zone.NoParent : OneOf(zone - 1, random.Next(zone));

        Zone[] zones = [.. Enumerable.Range(0, random.Next(1, 8)).Select(z => new Zone($"z{z}", AnyParent(z)))];
        Link[] links = [.. zones.Select(_ => new Link(AnyLimit(), AnyLimit(), AnyFee(), Cut: random.Next(10) == 0))];
        var rules = new MarketRules
        {
            Mechanism = mechanism,
            Ties = OneOf(TieRule.ProRata, TieRule.Equal),
            PoolService = OneOf(PoolService.Shared, PoolService.Whole),
            EmergencyCap = new Price(random.NextInt64(spread + 1)),
            Seed = (ulong)random.NextInt64() * 3,
        };

        var kinds = emergencies && random.Next(2) == 0 ? 6 : 4;
        var book = new Book();
        for (var owner = 0; book.Count < count; owner++)
        {
            var (zone, tier) = (random.Next(zones.Length), random.Next(1, 4));
            for (var own = OneOf(1, 1, 2, 3); own > 0; own--)
            {
                var kind = (StepKind)(random.Next(kinds) < 4 ? random.Next(2) : random.Next(2, 4));
                var urgent = kind == StepKind.EmergencyBuy;
                var energy = new Energy(random.NextInt64(size + 1));
                var step = new Step(kind, energy, urgent ? rules.EmergencyCap : AnyPrice());
                book.Add(new BookEntry(owner, zone, step, urgent ? tier : 0));
            }
        }

        return new RandomMarket(rules, zones, links, book, new Slot(random.Next(1000)), new(AnyPrice().Millionths / 2));
    }

    public Clearing Clear() => new Auction(Rules, Zones).Clear(Book, Links, Slot, PoolPrice);

    /// <summary>The zone and all those above it, but for the root: the links between it and the root.</summary>
    public IEnumerable<int> LinksAbove(int zone)
    {
        for (; Zones[zone].Parent != Zone.NoParent; zone = Zones[zone].Parent)
        {
            yield return zone;
        }
    }

    public int RootOf(int zone) => Zones[zone].Parent == Zone.NoParent ? zone : RootOf(Zones[zone].Parent);

    /// <summary>What one round's fills send up each link; at a root, what they fail to balance.</summary>
    public long[] Flows(ReadOnlySpan<Energy> fills)
    {
        var flows = new long[Zones.Length];
        for (var i = 0; i < Book.Count; i++)
        {
            var entry = Book.Entries[i];
            foreach (var zone in LinksAbove(entry.Zone).Append(RootOf(entry.Zone)))
            {
                flows[zone] += entry.Step.Buys ? -fills[i].WattHours : fills[i].WattHours;
            }
        }

        return flows;
    }
}
