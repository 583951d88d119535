using Exchange.Rules;

namespace Exchange.Tests.Rules.Auctions;

public class AuctionTests
{
    private static readonly MarketRules s_pool = new() { Mechanism = Mechanism.Pool };
    private static readonly Zone[] s_zones = [new("town"), new("hill", 0), new("vale", 0)];

    [Fact]
    public void Partly_filled_offer_sets_the_price()
    {
        var clearing = Clear([Sell(5, 20), Sell(20, 30), Sell(5, 45), Buy(10, 50), Buy(10, 60)]);

        Assert.Equal([5, 15, 0, 10, 10], Fills(clearing));
        Assert.Equal(new Price(30), clearing.Zones[0].Price);
        Assert.Equal(new Money(550), clearing.Welfare);
        Assert.Null(clearing.Zones[1].Price);
    }

    [Fact]
    public void Price_is_the_midpoint_rounded_down_even_below_zero() =>
        Assert.Equal(new Price(-4), Clear([Sell(1, -5), Buy(1, -2)]).Zones[0].Price);

    [Theory]
    [InlineData(TieRule.ProRata, new long[] { 6, 0, 2, 8 })]
    [InlineData(TieRule.Equal, new long[] { 4, 1, 3, 8 })]
    public void Tied_offers_share_by_the_rule(TieRule ties, long[] fills) =>
        Assert.Equal(fills, Fills(Clear([Sell(12, 10), Sell(1, 10), Sell(3, 10), Buy(8, 30)], new() { Ties = ties })));

    [Fact]
    public void Of_equal_welfare_the_most_trade_and_then_the_least_flow_wins() =>
        Assert.Equal([0, 3, 3], Fills(Clear([Sell(5, 10, zone: 0), Sell(5, 10, zone: 1), Buy(3, 10, zone: 1)])));

    [Theory]
    [InlineData(0, new long[] { 3, 0, 3 })]
    [InlineData(1, new long[] { 0, 3, 3 })]
    public void Order_of_zones_rotates_with_the_slot(int slot, long[] fills) =>
        Assert.Equal(fills, Fills(Clear([Sell(5, 10, zone: 1), Sell(5, 10, zone: 2), Buy(3, 30)], slot: slot)));

    [Fact]
    public void Full_link_splits_the_price_and_the_operator_takes_the_difference()
    {
        BookEntry[] book = [Sell(10, 5, 1), Buy(2, 30, 1), Buy(6, 30), Sell(10, 20)];

        var clearing = Clear(book, link: new Link(new(3), new(3), new(2)));

        Assert.Equal([5, 2, 6, 3], Fills(clearing));
        Assert.Equal(new ZoneResult(new(5), new(5), new(5), new(2), new(3)), clearing.Zones[1]);
        Assert.Equal((new Money(45), new Money(149)), (clearing.Fees, clearing.Welfare));
    }

    [Fact]
    public void Tiers_come_before_price_and_reserves_serve_only_them()
    {
        BookEntry reserve = new(0, 0, new Step(StepKind.Reserve, new(3), new(40)));

        Assert.Equal([3, 4, 0, 4, 3], Fills(Clear([Urgent(4, 2), Urgent(4, 1), Buy(9, 90), Sell(4, 20), reserve])));
        Assert.Equal([0, 0], Fills(Clear([Buy(9, 90), reserve])));
    }

    [Fact]
    public void Emergency_bid_taken_back_out_of_the_book_has_no_round()
    {
        var book = new Book();
        book.Add(Urgent(1, 2));
        book.Add(Urgent(1, 1));
        book.Add(Urgent(1, 2));

        book.Truncate(1);

        Assert.Equal([new Round(2), Round.Ordinary], Round.Of(book));
    }

    [Fact]
    public void Pay_as_ask_shares_the_cheap_offer_and_pays_each_seller_its_price()
    {
        BookEntry[] book = [Sell(4, 20), Sell(20, 30), Buy(10, 50), Buy(10, 60), Buy(5, 10)];

        var clearing = Clear(book, new() { Mechanism = Mechanism.PayAsAsk });

        Assert.Equal([-80, -480, 280, 280, 0], Payments(clearing));
        Assert.Equal(new ZoneResult(new(30), new(20), new(30), new(20), default), clearing.Zones[0]);
    }

    [Fact]
    public void Pay_as_ask_serves_a_zone_first_and_its_buyers_pay_the_fees()
    {
        BookEntry[] book = [Sell(10, 20, 1), Buy(2, 21, 1), Buy(9, 24, 2), Buy(9, 21)];

        var clearing = Clear(book, new() { Mechanism = Mechanism.PayAsAsk }, new Link(new(5), new(5), new(2)));

        Assert.Equal([-140, 40, 120, 0], Payments(clearing));
    }

    [Fact]
    public void Pool_leaves_out_an_order_whose_limit_does_not_cover_its_fee()
    {
        BookEntry[] book = [Sell(10, 18, 1), Sell(10, 19, 2), Buy(4, 22, 2), Buy(6, 20), Buy(6, 19)];

        var clearing = Clear(book, s_pool, new Link(new(50), new(50), new(2)));

        Assert.Equal([-108, -80, 80, 120, 0], Payments(clearing));
    }

    [Fact]
    public void Whole_service_gives_a_buyer_all_its_steps_or_none_in_an_order_that_changes()
    {
        BookEntry[] oneBuyer = [Buy(3, 30) with { Owner = 9 }, Buy(2, 40) with { Owner = 9 }];
        BookEntry[] book = [Sell(7, 0), .. oneBuyer, Buy(4, 30), Buy(8, 30)];

        var outcomes = Enumerable.Range(0, 20)
            .Select(slot => Fills(Clear(book, s_pool with { PoolService = PoolService.Whole }, slot: slot)))
            .Select(fills => string.Join(' ', fills));

        Assert.Equal(["4 0 0 4 0", "5 3 2 0 0"], outcomes.Distinct().Order());
    }

    private static BookEntry Buy(long energy, long price, int zone = 0) =>
        new(0, zone, new Step(StepKind.Buy, new(energy), new(price)));

    private static BookEntry Sell(long energy, long price, int zone = 0) =>
        new(0, zone, new Step(StepKind.Sell, new(energy), new(price)));

    private static BookEntry Urgent(long energy, int tier) =>
        new(0, 0, new Step(StepKind.EmergencyBuy, new(energy), new(50)), tier);

    private static long[] Fills(Clearing clearing) => [.. clearing.Filled.ToArray().Select(fill => fill.WattHours)];

    private static long[] Payments(Clearing clearing) =>
        [.. clearing.Paid.ToArray().Select(paid => (long)paid.Billionths)];

    private static Clearing Clear(BookEntry[] entries, MarketRules? rules = null, Link? link = null, int slot = 0)
    {
        var book = new Book();
        foreach (var entry in entries)
        {
            book.Add(entry.Owner == 0 ? entry with { Owner = book.Count } : entry);
        }

        Link[] links = [Link.Free, link ?? Link.Free, link ?? Link.Free];
        return new Auction(rules ?? new(), s_zones).Clear(book, links, new Slot(slot), poolPrice: new Price(20));
    }
}
