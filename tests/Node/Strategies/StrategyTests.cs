using System.Text.Json;
using CsCheck;
using Exchange.Node.Sites;
using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Simulator.Sites;
using Exchange.Tests.Simulator.Sites;

namespace Exchange.Tests.Node.Strategies;

public class StrategyTests
{
    private static readonly SlotTerms s_terms =
        new(default, new Rate(new(300_000), new(100_000)), LastAsks: new AskSummary(3, new(180_000), new(150_000)));

    [Theory]
    [InlineData("tariff", 0.30, 0.10)]
    [InlineData("constant", 0.20, 0.20)]
    [InlineData("{type: constant, price: 0.05}", 0.05, 0.05)]
    [InlineData("average", 0.18, 0.18)]
    [InlineData("undercut", 0.135, 0.135)]
    [InlineData("{type: undercut, floor: 0.14}", 0.14, 0.14)]
    [InlineData("{sell: average, ceiling: 0.17}", 0.17, 0.17)]
    [InlineData("{buy: {price: 0.25}, sell: undercut}", 0.25, 0.135)]
    [InlineData("{sell: {type: adaptive, price: 0.12}}", 0.30, 0.12)]
    public void Each_side_has_its_own_price(string yaml, decimal bid, decimal ask) =>
        Assert.Equal((bid, ask), (PriceOf(Settings(yaml).Create(), 1000), PriceOf(Settings(yaml).Create(), -1000)));

    [Fact]
    public void An_adaptive_seller_asks_more_while_it_sells_and_gives_way_when_it_does_not()
    {
        var settings = Settings("{type: adaptive, step: 0.05, patience: 2}");
        var (memory, asks) = (default(StrategyMemory), new List<decimal>());
        foreach (var sold in new[] { 1, 1, 1, 1, 1, 1, 0, 0, 0 })
        {
            // A fresh object at every turn, as after a restart.
            var (bidding, learning) = (settings.Create(), settings.Create());
            bidding.Memory = memory;
            asks.Add(PriceOf(bidding, -1000));
            learning.Memory = bidding.Memory;
            learning.Learn(new Award { Sold = new(sold) });
            memory = learning.Memory;
        }

        Assert.Equal([0.20m, 0.20m, 0.25m, 0.25m, 0.30m, 0.30m, 0.30m, 0.30m, 0.25m], asks);
        Assert.Equal(new Price(200_000), memory.Bid);
    }

    [Fact]
    public void Settings_pass_through_json()
    {
        var settings = Settings("{type: adaptive, floor: 0.1, sell: {type: constant, price: 0.2}}");
        Assert.Equal(settings, JsonSerializer.Deserialize<StrategySettings>(JsonSerializer.Serialize(settings)));
    }

    [Theory]
    [InlineData("{floor: 0.3, ceiling: 0.2}", "above the ceiling")]
    [InlineData("{sell: {price: 0.5, ceiling: 0.2}}", "out of bounds")]
    [InlineData("adaptve", "adaptive")]
    public void An_impossible_strategy_is_refused(string yaml, string says) =>
        Assert.Contains(says, Assert.Throws<BadInputException>(() => Settings(yaml)).Message);

    [Fact]
    public void A_surplus_from_a_contract_goes_to_its_own_flexibility_before_it_is_offered()
    {
        var outlook = new Outlook { Flexibility = Curve.Of(new Step(StepKind.Buy, new(1000), new(200_000))) };
        Curve order = default;
        new TariffStrategy().Bid(outlook, s_terms with { Contracted = new(1500) }, ref order);
        Assert.Equal([new Step(StepKind.Sell, new(500), s_terms.Rate.Export)], order.Steps.ToArray());
    }

    [Fact]
    public void Every_bid_stays_below_every_offer_and_the_firm_need_is_never_crowded_out()
    {
        var price = Gen.Int[-2, 6].Select(tenths => new Price(tenths * 100_000));
        var energy = Gen.Int[-3, 3].Select(kwh => new Energy(kwh * 1000));
        var step = Gen.Select(
            Gen.OneOf(StepKind.Buy, StepKind.Sell), energy, price, (kind, size, limit) => new Step(kind, size, limit));
        var outlooks = Gen.Select(energy, energy, step.Array[0, 20], (net, reserve, steps) =>
            new Outlook { Net = net, Reserve = reserve, Flexibility = Curve.Of(steps) });
        var terms = Gen.Select(price, price, energy, energy, price, (import, export, contracted, allowance, last) =>
            new SlotTerms(
                default, new Rate(import, export), contracted, allowance, last, new AskSummary(1, last, last)));

        Gen.Select(outlooks, terms).Check(3000, (outlook, slot) => Assert.All(Enum.GetValues<Pricing>(), type =>
        {
            Curve order = default;
            new StrategySettings { Buy = new(type), Sell = new(type) }.Create().Bid(outlook, slot, ref order);
            var steps = order.Steps.ToArray().ToLookup(each => each.Kind);
            Assert.All(
                steps[StepKind.Buy],
                bid => Assert.All(steps[StepKind.Sell], ask => Assert.True(bid.Price < ask.Price)));
            Assert.False(
                steps[StepKind.EmergencyBuy].Any() && (steps[StepKind.Sell].Any() || steps[StepKind.Reserve].Any()));

            var own = outlook.Flexibility.Steps.ToArray().Where(each => !each.Buys).Sum(each => each.Energy.WattHours);
            var bids = order.Steps.ToArray().Where(each => each.Buys).Sum(each => each.Energy.WattHours);
            Assert.True(bids + own >= (outlook.Net - slot.Contracted).WattHours);
        }));
    }

    private static StrategySettings Settings(string yaml) =>
        SiteKeys.StrategyOf(SiteRig.Load("{type: load, kw: 1}", $"participants.home.strategy={yaml}").Participants[0]);

    private static decimal PriceOf(IStrategy strategy, long net)
    {
        Curve order = default;
        strategy.Bid(new Outlook { Net = new(net) }, s_terms, ref order);
        return Assert.Single(order.Steps.ToArray()).Price.PerKilowattHour;
    }
}
