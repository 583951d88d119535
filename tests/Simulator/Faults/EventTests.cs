using Exchange.Rules;
using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Simulator.Faults;

public sealed class EventTests
{
    private const string Pair = """
        duration: 4h
        participants:
          - {name: farm, devices: [{type: generator, kw: 2}]}
          - {name: shop, devices: [{type: load, kw: 2}]}
        events:

        """;

    [Fact]
    public void Overlapping_failures_end_with_the_last()
    {
        var farm = Play.Through(Pair + """
            - {type: failure, participant: farm, device: generator, at: 30m, for: 1h}
            - {type: failure, participant: farm, device: generator, at: 1h, for: 1h}
            """).Participants["farm"];

        Assert.Equal((5m, -0.4m), (farm.GenerationKwh, farm.BillAlone));

        // It had sold the first hour before it failed, and buys the replacement from its supplier.
        Assert.Equal(1m, farm.GridImportKwh);
    }

    [Fact]
    public void Crashed_node_places_no_orders_but_is_still_billed()
    {
        var shop = Play.Through(Pair + "- {type: crash, participant: shop, at: 1h, for: 2h}").Participants["shop"];

        Assert.Equal((4m, 4m), (shop.BoughtKwh, shop.GridImportKwh));
    }

    [Fact]
    public void Change_holds_from_the_next_gate_until_it_ends()
    {
        var summary = Play.Through(
            Pair + "- {type: set, key: tariff, value: {import: 1, export: 0}, at: 30m, for: 2h}");

        Assert.Equal(2 * (0.3m + 1 + 1 + 0.3m), summary.Participants["shop"].BillAlone);
    }

    [Fact]
    public void Planned_event_repeats_until_its_end()
    {
        List<int> seconds = [];

        Play.Watching(
            Play.Load(Pair + "- {type: outage, at: 50m, for: 20m, every: 1h, until: 2h}"),
            record => seconds.Add(record.IslandSeconds[0]));

        Assert.Equal([600, 1200, 600, 0], seconds);
    }

    [Fact]
    public void Repetition_that_began_long_ago_keeps_its_phase()
    {
        var summary = Play.Through(
            Pair + "- {type: outage, at: 1950-01-01T00:00:03, for: 9s, every: 10s}", "duration=1h");

        Assert.Equal(1.8m, summary.Community.UnservedAloneKwh);
    }

    [Fact]
    public void Device_may_be_removed_while_it_has_failed()
    {
        var summary = Play.Through(Pair + """
            - {type: failure, participant: farm, device: generator, at: 1h, for: 2h}
            - {type: set, key: participants.farm.devices, value: [], at: 2h}
            """);

        Assert.Equal(2m, summary.Community.GenerationKwh);
    }

    [Fact]
    public void Random_outages_follow_the_seed_and_keep_their_means()
    {
        static decimal ShareOut(int seed) => Play.Through(
            Pair + "- {type: outage, every: 10h, for: 1h, random: true}", "duration=365d", $"seed={seed}")
            .Community.UnservedAloneKwh / (2 * 8760);

        var share = ShareOut(1);

        Assert.InRange(share, 0.085m, 0.115m);
        Assert.Equal(share, ShareOut(1));
        Assert.NotEqual(share, ShareOut(2));
    }

    [Fact]
    public void Event_after_the_end_is_warned_of()
    {
        Assert.Contains("outside", Assert.Single(Play.Through(Pair + "- {type: outage, at: 5h}").Warnings));
    }

    [Theory]
    [InlineData("{type: outgae}", "outage")]
    [InlineData("{type: outage, zone: hill}", "no zone 'hill'")]
    [InlineData("{type: crash, participant: shpo}", "'shop'")]
    [InlineData("{type: emergency, participant: shop}", "tier")]
    [InlineData("{type: failure, participant: shop, device: pv}", "no device 'pv'")]
    [InlineData("{type: outage, for: 0s}", "above zero")]
    [InlineData("{type: outage, every: 1h, for: 2h}", "before it ends")]
    [InlineData("{type: outage, for: 1h, random: true}", "every")]
    [InlineData("{type: set, key: tariff.imprt, value: 1}", "import")]
    [InlineData("{type: set, key: market.ties, value: equal}", "cannot change")]
    public void Wrong_event_is_refused_with_its_line_before_the_first_slot(string happening, string says)
    {
        var error = Assert.Throws<BadInputException>(() => Play.Start(Play.Load($"{Pair}- {happening}")));

        Assert.Contains(says, error.Message);
        Assert.Equal(9, error.Line);
    }
}
