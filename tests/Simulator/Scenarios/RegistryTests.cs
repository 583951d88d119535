using Exchange.Rules;
using Exchange.Simulator.Markets;
using NodaTime;

namespace Exchange.Tests.Simulator.Scenarios;

public sealed class RegistryTests
{
    [Fact]
    public void What_a_scenario_leaves_out_has_a_default()
    {
        var scenario = Sample.Load("participants: [{name: home}]");
        Assert.Equal(Instant.FromUtc(2026, 1, 1, 0, 0), scenario.Calendar.Start);
        Assert.Equal(
            (96, 900, 900), (scenario.Calendar.Count, scenario.Calendar.SlotSeconds, scenario.Calendar.StepSeconds));
        Assert.Equal([new Zone("main")], scenario.Market.Zones);
        Assert.Equal([MarketSetup.AmpleDeposit], scenario.Market.Deposits);
        Assert.Contains("'tariff.import' is not set, so 0.3 per kWh is assumed.", scenario.Warnings);
    }

    [Fact]
    public void Zones_may_be_listed_in_any_order()
    {
        var scenario = Sample.Load(
            Sample.Village,
            "slot=15m",
            "zones=[{name: peak, parent: hill, buys_outside: no}, {name: town}, {name: hill, limit_kw: 20, fee: 0.01}]",
            "participants.home.zone=peak");
        Assert.Equal([new Zone("town"), new Zone("hill", 0), new Zone("peak", 1)], scenario.Market.Zones);
        Assert.Equal(new Link(new Energy(5000), new Energy(5000), new Price(10_000)), scenario.Links[1]);
        Assert.Equal(Link.Free with { Down = Energy.Zero }, scenario.Links[2]);
        Assert.Equal([0, 2, 2, 2], scenario.Market.Participants.Select(member => member.Zone));
    }

    [Theory]
    [InlineData("zones=[{name: a, parent: b}, {name: b, parent: a}]", "cycle: a → b → a")]
    [InlineData("zones=[{name: town}, {name: b, parent: twon}]", "Did you mean 'town'?")]
    [InlineData("zones=[{name: a}, {name: a}]", "already a zone")]
    [InlineData("zones=[{name: a}, {name: b, fee: -1}]", "from 0 to")]
    [InlineData("participants.farm.zone=hill", "no zone 'hill'")]
    public void Zones_must_form_a_tree(string assignment, string words) =>
        Assert.Contains(words, Sample.Refusal(Sample.Village, assignment).Message);

    [Fact]
    public void Equal_tariffs_share_a_number_and_fall_back_on_the_community()
    {
        var scenario = Sample.Load("""
            tariff: {import: [0.3, 0.4], export: 0.08, standing_per_day: 1}
            participants:
              - {name: a, tariff: {import: [0.30, 0.40]}}
              - {name: b, tariff: {import: 0.45}}
              - {name: c, tariff: {export: 0.080, import: 0.45}}
              - {name: d, tariff: {standing_per_day: 0}}
            """);
        Assert.Equal([0, 1, 1, 2], scenario.Market.Participants.Select(member => member.Tariff));
        Assert.Equal(
            new Rate(new Price(450_000), new Price(80_000), Money.FromAmount(1)), scenario.Tariffs[1].RateIn(default));
    }

    [Fact]
    public void Limits_in_kilowatts_become_energy_in_a_slot()
    {
        var scenario = Sample.Load(
            Sample.Village,
            "slot=30m",
            "participants.farm={name: farm, tier: 2, emergency_kw: 3, connection_kw: 8, standby_per_day: 2}");
        var farm = scenario.Market.Participants[0];
        Assert.Equal(
            (2, 1500, 4000, 2),
            (farm.Tier, farm.EmergencyLimit.WattHours, farm.ConnectionLimit.WattHours, farm.StandbyPerDay.Amount));
    }

    [Fact]
    public void The_market_takes_its_rules_from_the_scenario()
    {
        const string Pool = "market={mechanism: Pool, price: 0.1, service: whole}";
        var rules = Sample.Load(Sample.Village, "seed=7", "tariff.import=900", Pool).Market.Rules;
        var expected = new MarketRules
        {
            Mechanism = Mechanism.Pool,
            PoolPrice = new Price(100_000),
            PoolService = PoolService.Whole,
            EmergencyCap = Price.FromPerKilowattHour(1800),
            Seed = 7,
        };
        Assert.Equal(expected, rules);
    }
}
