using System.Text.Json;
using CsCheck;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Simulator.Sites;

/// <summary>Sites in a market.</summary>
public class NeighbourhoodTests
{
    [Fact]
    public void With_a_perfect_forecast_and_the_default_strategy_nobody_does_worse_than_alone()
    {
        var site = Gen.Select(
            RandomSites.Of(Gen.OneOf(RandomSites.Passive, RandomSites.Passive, RandomSites.Appliance)),
            Gen.OneOf(Gen.Const(""), RandomSites.Battery("own", "own, sell_above: 0.5", "optimal")),
            (others, battery) => $"[{others}, {battery}]");
        var import = Gen.OneOf("0.3", "{'00:00': 0.15, '07:00': 0.3, '17:00': 0.45}");
        Gen.Select(site.Array[2, 6], import).Check(60, (sites, price) =>
        {
            var summary = Simulate(ScenarioSource.FromText(
                "start: 2026-06-10T00:00\nduration: 1d\nslot: 30m\n"
                + $"tariff: {{import: {price}, export: 0.08}}\nparticipants:\n"
                + string.Concat(sites.Select((devices, number) => $"  - {{name: p{number}, devices: {devices}}}\n")),
                "."));

            // A flexible device follows its award to within the meter's last watt-hour.
            Assert.All(
                summary.Participants,
                each => Assert.True(each.Value.Saving >= -0.002m, $"{each.Key}: {each.Value.Saving}"));
        });
    }

    [Fact]
    public void The_default_example_is_lively_and_the_same_on_every_run()
    {
        var summary = Simulate(ScenarioSource.Find(null));
        Assert.Empty(summary.Warnings);
        Assert.True(summary.Community.TradedKwh > summary.Community.LoadKwh / 5);
        Assert.All(summary.Participants.Values, each => Assert.True(each.Saving > 0));
        Assert.Equal(JsonSerializer.Serialize(summary), JsonSerializer.Serialize(Simulate(ScenarioSource.Find(null))));
        Assert.NotEqual(
            summary.Community.LoadKwh, Simulate(ScenarioSource.Find(null).With("seed=2")).Community.LoadKwh);
    }

    [Fact]
    public void A_leased_store_buys_at_its_share_of_the_grid_price_and_sells_at_the_other()
    {
        var summary = Simulate(ScenarioSource.FromText(
            """
            slot: 1h
            duration: 2h
            tariff: {import: 0.30, export: 0.08}
            participants:
              - {name: farm, devices: [{type: generator, kw: [2, 0]}]}
              - {name: shop, devices: [{type: load, kw: [0, 1]}]}
              - {name: store, devices: [{type: battery, efficiency: 1, soc: 0, reserve: 0, policy: lease}]}
            """,
            "."));
        Assert.Equal([-0.30m, 0.27m, 0.03m], summary.Participants.Values.Select(each => each.Bill));
    }

    [Fact]
    public void A_limited_connection_serves_members_who_have_no_supplier()
    {
        var summary = Simulate(ScenarioSource.FromText(
            """
            slot: 1h
            duration: 3h
            tariff: {import: 0.30, export: 0.08}
            zones: [{name: island}]
            participants:
              - {name: cable, devices: [{type: grid, kw: 3, sell_price: 0.2, outages: [{at: 1h, for: 1h}]}]}
              - {name: shop, devices: [{type: load, kw: [2, 2, 5]}]}
            events: [{type: outage, zone: island, at: 0h, for: 3h}]
            """,
            "."));
        Assert.Equal((5m, 4m), (summary.Participants["shop"].BoughtKwh, summary.Participants["shop"].UnservedKwh));
    }

    private static Summary Simulate(ScenarioSource source) => Play.Start(source.Load()).Finish();
}
