using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Simulator.Faults;

public sealed class EmergencyCallTests
{
    // The emergency comes half-way through the only slot, so the clinic needs 2 kWh; each battery can give 1.5.
    private const string Blackout = """
        duration: 1h
        zones: [{name: town}, {name: hill, parent: town}]
        participants:
          - {name: clinic, tier: 1, devices: [{type: load, kw: 4}]}
          - {name: school, tier: 2, devices: [{type: load, kw: 4}]}
          - {name: private, devices: [{type: battery, kw: 3, efficiency: 1}]}
          - {name: dear, devices: [{type: battery, kw: 3, efficiency: 1, emergency: true}]}
          - name: cheap
            zone: hill
            tariff: {import: 0.20, export: 0}
            devices: [{type: battery, kw: 3, efficiency: 1, emergency: true}]
        events:
          - {type: outage}
          - {type: emergency, participant: clinic, at: 30m}

        """;

    [Fact]
    public void Emergency_in_mid_slot_calls_opted_in_reserves_cheapest_first_and_pays_once()
    {
        var all = Play.Through(Blackout).Participants;

        Assert.Equal((1.5m, 0.5m, 0m), (all["cheap"].SoldKwh, all["dear"].SoldKwh, all["private"].SoldKwh));
        Assert.Equal((-0.3m, -0.15m, 0.45m), (all["cheap"].Bill, all["dear"].Bill, all["clinic"].Bill));
        Assert.Equal((2m, 2m), (all["clinic"].BoughtKwh, all["clinic"].UnservedKwh));
    }

    [Fact]
    public void Higher_tier_is_served_first()
    {
        var all = Play.Through(Blackout + "  - {type: emergency, participant: school, at: 30m}").Participants;

        Assert.Equal((2m, 1m), (all["clinic"].BoughtKwh, all["school"].BoughtKwh));
    }

    [Fact]
    public void One_tier_shares_a_shortage()
    {
        var all = Play.Through(
            Blackout + "  - {type: emergency, participant: school, at: 30m}", "participants.school.tier=1");

        Assert.Equal((1.5m, 1.5m), (all.Participants["clinic"].BoughtKwh, all.Participants["school"].BoughtKwh));
    }

    [Theory]
    [InlineData("zones.hill.limit_kw=0.5", 0.25)]
    [InlineData("zones.hill.sells_outside=false", 0)]
    [InlineData("zones.hill.fee=0.51", 0)]
    [InlineData("participants.cheap.connection_kw=0.4", 0.2)]
    [InlineData("participants.clinic.emergency_kw=1", 0.5)]
    [InlineData("events.+={type: outage, zone: hill, at: 40m}", 0.5)]
    [InlineData("events.+={type: crash, participant: cheap}", 0)]
    public void Call_stays_within_every_limit(string assignment, decimal sold)
    {
        Assert.Equal(sold, Play.Through(Blackout, assignment).Participants["cheap"].SoldKwh);
    }

    [Fact]
    public void Ask_is_lowered_to_the_cap()
    {
        Assert.Equal(0.2m, Play.Through(Blackout, "market.emergency_cap=0.10").Participants["clinic"].Bill);
    }

    [Fact]
    public void On_the_grid_a_call_replaces_the_supplier()
    {
        var clinic = Play.Through(Blackout, "events.outage=null").Participants["clinic"];

        Assert.Equal((2m, 2m, 0.6m + 0.45m), (clinic.BoughtKwh, clinic.GridImportKwh, clinic.Bill));
    }
}
