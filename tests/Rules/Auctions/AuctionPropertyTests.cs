using Exchange.Rules;

namespace Exchange.Tests.Rules.Auctions;

public class AuctionPropertyTests
{
    public static TheoryData<Mechanism> Mechanisms => [.. Enum.GetValues<Mechanism>().Except([Mechanism.None])];

    [Fact]
    public void Welfare_equals_that_of_an_independent_solver() => ForSeeds(1500, seed =>
    {
        var prices = seed % 2 == 0 ? 4 : 400_000;
        var market = RandomMarket.From(seed, Mechanism.Uniform, prices: prices, emergencies: false);

        Assert.Equal(MinCostFlowAuction.BestWelfare(market.Book, market.Zones, market.Links), market.Clear().Welfare);
    });

    [Fact]
    public void Book_with_too_many_prices_to_solve_at_once_still_clears_exactly() => ForSeeds(12, seed =>
    {
        var market = RandomMarket.From(seed, Mechanism.Uniform, steps: 12_000, prices: 20_000, emergencies: false);
        if (seed % 2 == 0)
        {
            var outlier = new Step(StepKind.Sell, new Energy(1), new Price(1_000_000_000_000));
            market.Book.Add(new BookEntry(market.Book.Count, 0, outlier));
        }

        var clearing = market.Clear();

        Assert.Equal(MinCostFlowAuction.BestWelfare(market.Book, market.Zones, market.Links), clearing.Welfare);
        AssertWithinLimits(market, clearing);
        foreach (var (entry, filled) in market.Book.Entries.ToArray().Zip(clearing.Filled.ToArray()))
        {
            if (filled < entry.Step.Energy && clearing.Zones[entry.Zone].Price is { } price)
            {
                Assert.True(entry.Step.Buys ? entry.Step.Price <= price : entry.Step.Price >= price);
            }
        }
    });

    [Theory]
    [MemberData(nameof(Mechanisms))]
    public void Nobody_trades_beyond_a_limit_and_everything_has_two_sides(Mechanism mechanism) => ForSeeds(1500, seed =>
    {
        var market = RandomMarket.From(seed, mechanism);

        AssertWithinLimits(market, market.Clear());
    });

    [Theory]
    [MemberData(nameof(Mechanisms))]
    public void No_offer_is_left_that_could_reach_a_short_emergency(Mechanism mechanism) => ForSeeds(1000, seed =>
    {
        var market = RandomMarket.From(seed, mechanism);
        var book = market.Book.Entries.ToArray();
        var fills = market.Clear().FillsByRound();
        var left = book.Select(entry => entry.Step.Energy).ToArray();
        var links = market.Links.Select(link => link.Cut ? default : link).ToArray();
        foreach (var (index, round) in Round.Of(market.Book).SkipLast(1).Index())
        {
            var own = fills.AsSpan(index * book.Length, book.Length).ToArray();
            left = [.. left.Zip(own, (before, filled) => before - filled)];
            links = [.. links.Zip(market.Flows(own), Use)];
            var open = book.Where((entry, i) => round.Admits(entry) && left[i] > Energy.Zero)
                .ToLookup(entry => entry.Step.Buys);

            Assert.DoesNotContain(open[true], bid => open[false].Any(offer => Reaches(market, links, offer, bid)));
        }
    });

    [Theory]
    [MemberData(nameof(Mechanisms))]
    public void Reused_auction_gives_the_same_result_and_allocates_nothing(Mechanism mechanism) => ForSeeds(50, seed =>
    {
        var market = RandomMarket.From(seed, mechanism, steps: 60);
        var half = new Book();
        market.Book.Entries[30..].ToArray().ToList().ForEach(entry => half.Add(entry));
        var auction = new Auction(market.Rules, market.Zones);
        auction.Clear(market.Book, market.Links, market.Slot, market.PoolPrice);

        var before = GC.GetAllocatedBytesForCurrentThread();
        auction.Clear(market.Book, market.Links, market.Slot, market.PoolPrice);
        var clearing = auction.Clear(half, market.Links, market.Slot, market.PoolPrice);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        var fresh = (market with { Book = half }).Clear();
        Assert.Equal(0, allocated);
        Assert.Equal(fresh.Solution(), clearing.Solution());
        Assert.Equal(fresh.Paid, clearing.Paid);
        Assert.Equal(fresh.Zones, clearing.Zones);
    });

    private static void ForSeeds(int count, Action<int> check) => Assert.All(Enumerable.Range(0, count), check);

    private static Link Use(Link link, long flow) =>
        link with { Up = link.Up - new Energy(Math.Max(flow, 0)), Down = link.Down - new Energy(Math.Max(-flow, 0)) };

    private static bool Reaches(RandomMarket market, Link[] links, BookEntry offer, BookEntry bid)
    {
        var (fromOffer, fromBid) = (market.LinksAbove(offer.Zone).ToList(), market.LinksAbove(bid.Zone).ToList());
        var up = fromOffer.Except(fromBid).Select(zone => links[zone]).ToList();
        var down = fromBid.Except(fromOffer).Select(zone => links[zone]).ToList();
        return market.RootOf(offer.Zone) == market.RootOf(bid.Zone)
            && up.All(link => link.Up > Energy.Zero)
            && down.All(link => link.Down > Energy.Zero)
            && up.Concat(down).Aggregate(offer.Step.Price, (cost, link) => cost + link.Fee) <= bid.Step.Price;
    }

    private static void AssertWithinLimits(RandomMarket market, Clearing clearing)
    {
        var paid = Money.Zero;
        for (var i = 0; i < market.Book.Count; i++)
        {
            var (step, filled) = (market.Book.Entries[i].Step, clearing.Filled[i]);
            Assert.InRange(filled.WattHours, 0, step.Energy.WattHours);
            Assert.True(clearing.Paid[i] <= filled * (step.Buys ? step.Price : -step.Price));
            paid += clearing.Paid[i];
        }

        Assert.Equal(paid, clearing.Fees);
        Assert.True(clearing.Fees >= Money.Zero);
        foreach (var (zone, flow) in market.Flows(clearing.Filled).Index())
        {
            var link = market.Links[zone].Cut || market.RootOf(zone) == zone ? default : market.Links[zone];
            Assert.InRange(flow, -link.Down.WattHours, link.Up.WattHours);
            Assert.Equal(flow, clearing.Zones[zone].Flow.WattHours);
        }
    }
}
