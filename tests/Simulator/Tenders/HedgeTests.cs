using Exchange.Node.Tenders;

namespace Exchange.Tests.Simulator.Tenders;

public sealed class HedgeTests
{
    private const string Pair = """
        duration: 2h
        participants:
          - {name: farm, hedge: true, devices: [{type: generator, kw: [4, 8]}]}
          - {name: shop, hedge: true, devices: [{type: load, kw: 6}]}
        """;

    [Fact]
    public void Half_of_the_surplus_is_offered_midway_and_taken_up_to_half_of_the_need()
    {
        Assert.Equal(
            [
                "farm>shop offer 6 kWh at 0.19",
                "shop>farm bid 5 kWh at 0.19",
                "farm>shop award 5 kWh at 0.19",
                "shop>farm confirm 5 kWh at 0.19",
            ],
            Dealings.Of(Pair).Said());
    }

    [Fact]
    public void Offer_above_the_buyers_limit_is_declined()
    {
        var pair = Dealings.Of(Pair, "participants.shop.hedge={bid: 0.18}");

        Assert.Equal(["farm>shop offer 6 kWh at 0.19", "shop>farm decline too-dear"], pair.Said());
    }

    [Fact]
    public void Buyer_takes_only_the_slots_in_which_its_supplier_is_dearer()
    {
        var pair = Dealings.Of(Pair, "participants.shop.tariff.import=[0.10, 0.40]");

        Assert.Equal(["shop>farm confirm 3 kWh at 0.19"], pair.Said(NoteKind.Confirm));
    }

    [Theory]
    [InlineData("forward", 0, 2.40)]
    [InlineData("call", 0.01, 2.52)]
    [InlineData("put", 0.01, 2.28)]
    public void Premium_goes_from_the_holder_to_the_writer(string type, double premium, double bill)
    {
        var pair = Dealings.Of(
            Pair,
            "participants.farm.devices.generator.kw=6",
            "participants.shop.hedge={share: 1}",
            FormattableString.Invariant(
                $"participants.farm.hedge={{share: 1, ask: 0.20, type: {type}, premium_per_kwh: {premium}}}"));

        Assert.Equal(((decimal)bill, -(decimal)bill), (pair.BillOf("shop"), pair.BillOf("farm")));
    }

    [Theory]
    [InlineData("0.5", "shop>farm bid")]
    [InlineData("0.51", "shop>farm decline low-rating")]
    public void Seller_who_delivered_half_of_its_promise_meets_only_a_minimum_of_a_half(string least, string answer)
    {
        var pair = Dealings.Of(
            Pair,
            "start=2026-01-01T22:00",
            "duration=3h",
            "participants.farm.devices.generator.kw=4",
            "participants.farm.hedge={share: 1}",
            $"participants.shop.hedge={{share: 1, min_rating: {least}}}",
            "events=[{type: failure, participant: farm, device: generator, at: 1h, for: 1h}]");

        var answers = pair.Said(NoteKind.Bid, NoteKind.Decline);
        Assert.Equal("shop>farm bid 8 kWh at 0.19", answers[0]);
        Assert.StartsWith(answer, answers[1]);
    }

    [Fact]
    public void Contracts_of_the_scenario_count_towards_the_share()
    {
        var pair = Dealings.Of(
            Pair, "contracts=[{type: forward, buyer: shop, seller: farm, kw: 3, price: 0.1, at: 1h}]");

        Assert.Equal(["shop>farm confirm 2 kWh at 0.19"], pair.Said(NoteKind.Confirm));
    }
}
