using Exchange.Simulator.Results;

namespace Exchange.Tests.Simulator.Loop;

public sealed class SharedStorageTests
{
    /// <summary>The worked example of docs/heat-and-storage.md: 5 kWh over at noon, and 6 short after.</summary>
    public const string Street = """
        duration: 2h
        participants:
          - {name: roof, devices: [{type: generator, kw: [8, 0]}]}
          - {name: house, devices: [{type: load, kw: [3, 6]}]}
          - name: store
            devices: [{type: battery, kwh: 20, kw: 10, efficiency: 0.81, soc: 0, reserve: 0, policy: communal}]
        """;

    private const string Pool = "market={mechanism: pool, price: 0.11}";
    private const string Lease = "participants.store.devices.battery.policy=lease";

    [Fact]
    public void A_communal_battery_keeps_only_what_the_pool_has_left()
    {
        // It takes 5 kWh and gives back 81 % of them, both at 0.11. The house gets its first 3 kWh in full.
        var summary = Play.Through(Street, Pool);

        Assert.Equal((5m, 4.05m, 0.1045m), Dealings(summary, "store"));
        Assert.Equal((7.05m, 0m, 1.3605m), Dealings(summary, "house"));
        Assert.Equal((0m, 8m, -0.88m), Dealings(summary, "roof"));
        Assert.Equal((1.95m, 0m), (summary.Community.GridImportKwh, summary.Community.GridExportKwh));
    }

    [Fact]
    public void Two_communal_batteries_do_not_ask_for_the_same_leftovers()
    {
        var summary = Play.Through(
            Street, Pool, "duration=1h", "participants.store.count=2", "participants.store.devices.battery.kw=4");

        Assert.Equal([0m, 3m, 4m, 1m], summary.Participants.Values.Select(each => each.BoughtKwh));
    }

    [Theory]
    [InlineData("zones=[{name: top}, {name: hill, limit_kw: 4}]", 1)]
    [InlineData("zones=[{name: top}, {name: hill, sells_outside: false}]", 0)]
    public void A_communal_battery_counts_only_what_can_reach_it(string zones, int kept)
    {
        var summary = Play.Through(Street, Pool, "duration=1h", zones, "participants.roof.zone=hill");

        Assert.Equal(kept, summary.Participants["store"].BoughtKwh);
    }

    [Fact]
    public void A_communal_battery_carries_an_island()
    {
        var summary = Play.Through(Street, Pool, "events=[{type: outage, zone: main, at: 0h, for: 2h}]");

        Assert.Equal((1.95m, 0m), (summary.Community.UnservedKwh, summary.Community.CurtailedKwh));
    }

    [Fact]
    public void A_lease_buys_at_half_the_import_price_and_sells_at_nine_tenths()
    {
        // 5 kWh at 0.15, and 4 of the 4.05 that are left of them at 0.27.
        var summary = Play.Through(Street, Lease, "participants.house.devices.load.kw=[3, 4]");

        Assert.Equal((5m, 4m, 0.75m - 1.08m), Dealings(summary, "store"));
        Assert.Equal((7m, 0m, 0.45m + 1.08m), Dealings(summary, "house"));
    }

    private static (decimal Bought, decimal Sold, decimal Bill) Dealings(Summary summary, string name) =>
        (summary.Participants[name].BoughtKwh, summary.Participants[name].SoldKwh, summary.Participants[name].Bill);
}
