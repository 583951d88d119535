using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Simulator.Faults;

public sealed class IslandTests
{
    [Fact]
    public void Shortage_is_shared_until_an_emergency_is_declared()
    {
        var summary = Play.Through("""
            duration: 2h
            participants:
              - {name: farm, devices: [{type: generator, kw: 5}]}
              - {name: home, devices: [{type: load, kw: 4}]}
              - {name: clinic, tier: 1, devices: [{type: load, kw: 4}]}
            events: [{type: outage}, {type: emergency, participant: clinic, at: 1h}]
            """);

        Assert.Equal(
            (1.5m, 4.5m), (summary.Participants["clinic"].UnservedKwh, summary.Participants["home"].UnservedKwh));
        Assert.Equal((16m, 10m), (summary.Community.UnservedAloneKwh, summary.Community.CurtailedAloneKwh));
        Assert.Equal((0m, 0m), (summary.Community.GridImportKwh, summary.Community.BillAlone));
    }

    [Fact]
    public void Outage_in_mid_slot_sheds_only_for_its_length()
    {
        var home = Play.Through("""
            duration: 1h
            participants:
              - {name: farm, devices: [{type: generator, kw: 1}]}
              - {name: home, devices: [{type: load, kw: 4}]}
            events: [{type: outage, at: 15m, for: 20m}, {type: outage, at: 30m, for: 15m}]
            """).Participants["home"];

        Assert.Equal((1.5m, 1.5m, 1m), (home.UnservedKwh, home.GridImportKwh, home.BoughtKwh));
        Assert.Equal((2m, 0.6m), (home.UnservedAloneKwh, home.BillAlone));
    }

    [Fact]
    public void Nobody_pays_for_energy_that_a_link_cut_in_mid_slot_did_not_bring()
    {
        var summary = Play.Through("""
            duration: 1h
            zones: [{name: town}, {name: hill, parent: town}]
            participants:
              - {name: farm, devices: [{type: generator, kw: 2}]}
              - {name: home, zone: hill, devices: [{type: load, kw: 2}]}
            events: [{type: outage, zone: hill, at: 30m}]
            """);

        Assert.Equal((1m, 0.19m), (summary.Participants["home"].UnservedKwh, summary.Participants["home"].Bill));

        // The farm's second kWh goes to its supplier at 0.08, and the operator makes up for nothing.
        Assert.Equal((-0.27m, 0m), (summary.Participants["farm"].Bill, summary.Community.Fees));
    }

    [Fact]
    public void Island_inside_an_island_trades_by_itself()
    {
        var summary = Play.Through("""
            duration: 1h
            zones: [{name: town}, {name: hill, parent: town}, {name: top, parent: hill}]
            participants:
              - {name: shop, devices: [{type: load, kw: 1}]}
              - {name: farm, zone: hill, devices: [{type: generator, kw: 9}]}
              - {name: inn, zone: hill, devices: [{type: load, kw: 2}]}
              - {name: mill, zone: top, devices: [{type: generator, kw: 1}]}
              - {name: hut, zone: top, devices: [{type: load, kw: 3}]}
            events: [{type: outage, zone: hill}, {type: outage, zone: top}]
            """).Participants;

        Assert.Equal((1m, 7m), (summary["shop"].GridImportKwh, summary["farm"].CurtailedKwh));
        Assert.Equal((0m, 2m), (summary["inn"].UnservedKwh, summary["hut"].UnservedKwh));
    }

    [Fact]
    public void Lost_generation_is_met_by_batteries_and_then_from_the_lowest_priority_up()
    {
        var summary = Play.Through("""
            duration: 2h
            participants:
              - {name: farm, forecast: persistence, devices: [{type: generator, kw: [9, 3]}]}
              - {name: store, devices: [{type: battery, kwh: 10, kw: 2, efficiency: 1, soc: 1}]}
              - {name: home, devices: [{type: load, kw: 3}]}
              - {name: school, tier: 3, devices: [{type: load, kw: 3}]}
              - {name: clinic, tier: 1, devices: [{type: load, kw: 3}]}
            events: [{type: outage, at: 1h}]
            """).Participants;

        Assert.Equal(2m, summary["store"].SoldKwh);
        Assert.Equal(
            (3m, 1m, 0m), (summary["home"].UnservedKwh, summary["school"].UnservedKwh, summary["clinic"].UnservedKwh));
    }

    [Fact]
    public void Surplus_that_a_buyer_leaves_is_stored_before_it_is_curtailed()
    {
        var summary = Play.Through("""
            duration: 2h
            participants:
              - {name: farm, devices: [{type: generator, kw: 5}]}
              - {name: store, devices: [{type: battery, kwh: 10, kw: 1, efficiency: 1}]}
              - {name: home, forecast: persistence, devices: [{type: load, kw: [5, 2]}]}
            events: [{type: outage, at: 1h}]
            """).Participants;

        Assert.Equal((1m, 2m), (summary["store"].BoughtKwh, summary["farm"].CurtailedKwh));
    }

    [Fact]
    public void Generator_repaired_in_mid_slot_serves_an_emergency_at_once()
    {
        var summary = Play.Through("""
            duration: 1h
            participants:
              - {name: farm, devices: [{type: generator, kw: 10}]}
              - {name: home, devices: [{type: load, kw: 4}]}
              - {name: clinic, tier: 1, devices: [{type: load, kw: 4}]}
            events:
              - {type: outage}
              - {type: emergency, participant: clinic}
              - {type: failure, participant: farm, device: generator, for: 30m}
            """).Participants;

        Assert.Equal(
            (2m, 4m, 3m), (summary["clinic"].UnservedKwh, summary["home"].UnservedKwh, summary["farm"].CurtailedKwh));
    }

    [Fact]
    public void Emergency_gets_the_load_that_it_did_not_foresee()
    {
        var summary = Play.Through("""
            duration: 2h
            participants:
              - {name: farm, devices: [{type: generator, kw: 5}]}
              - {name: home, devices: [{type: load, kw: 4}]}
              - {name: clinic, tier: 1, forecast: persistence, devices: [{type: load, kw: [1, 3]}]}
            events: [{type: outage, at: 1h}, {type: emergency, participant: clinic, at: 1h}]
            """).Participants;

        Assert.Equal((0m, 2m), (summary["clinic"].UnservedKwh, summary["home"].UnservedKwh));
    }
}
