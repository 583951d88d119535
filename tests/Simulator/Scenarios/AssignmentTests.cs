using Exchange.Node.Configuration;
using Exchange.Rules;

namespace Exchange.Tests.Simulator.Scenarios;

public sealed class AssignmentTests
{
    [Theory]
    [InlineData("participants.home.count=2", "farm home-1 home-2")]
    [InlineData("participants.1.count=1", "farm home-1")]
    [InlineData("participants[1].count=0", "farm")]
    [InlineData("participants.farm=", "home-1 home-2 home-3")]
    [InlineData("participants.home-2=", "farm home-1 home-3")]
    [InlineData("participants.+={name: st.mary}", "farm home-1 home-2 home-3 st.mary")]
    public void Participants_are_reached_by_name_or_index(string assignment, string names) =>
        Assert.Equal(names.Split(' '), Sample.Load(Sample.Village, assignment).Names());

    [Theory]
    [InlineData("participants.home.devices.pump.kw=5", 7, 7)]
    [InlineData("participants.home.devices.load.kw=5", 6, 6)]
    [InlineData("participants.home.devices.1.kw=[0, 4]", 6, 6)]
    [InlineData("participants.*.devices.pump.kw=0", 2, 2)]
    [InlineData("participants.home-2.devices.pump.kw=5", 3, 7)]
    [InlineData("participants.home.devices.+={type: load, name: oven, kw: 1}", 4, 4)]
    public void Devices_are_reached_by_name_type_or_index(string assignment, int firstPeak, int secondPeak)
    {
        var members = Sample.Load(Sample.Village, "participants.home.tier=1", assignment).Market.Participants;
        Assert.Equal(
            (firstPeak, secondPeak),
            (members[1].EmergencyLimit.KilowattHours, members[2].EmergencyLimit.KilowattHours));
    }

    [Fact]
    public void Setting_a_strategys_key_keeps_its_type()
    {
        var scenario = Sample.Load(
            Sample.Village, "participants.farm.strategy=adaptive", "participants.farm.strategy.floor=0.1");
        Assert.Equal("adaptive", scenario.Participants[0].Get(StrategyKeys.Strategy).Name);
    }

    [Fact]
    public void A_name_may_hold_a_dot()
    {
        var scenario = Sample.Load(Sample.Village, "participants.farm.name=st.mary", "participants.st.mary.tier=3");
        Assert.Equal(3, scenario.Market.Participants[0].Tier);
    }

    [Theory]
    [InlineData("tarif.import=1", "Did you mean 'tariff'?")]
    [InlineData("tariff.import=cheap", "Expected a number")]
    [InlineData("participants.hoem.count=1", "Did you mean 'home'?")]
    [InlineData("participants.home.devices.pmup.kw=1", "Did you mean 'pump'?")]
    [InlineData("participants.*.devices.battery.kw=1", "No item has")]
    [InlineData("participants.home-1.count=2", "single participant")]
    [InlineData("market.ties=[", "not valid YAML")]
    [InlineData("seed", "KEY=VALUE")]
    public void An_error_names_the_option(string assignment, string words)
    {
        var error = Sample.Refusal(Sample.Village, assignment);
        Assert.Equal($"--set {assignment}", error.File);
        Assert.Contains(words, error.Message);
    }

    [Fact]
    public void One_more_assignment_leaves_the_loaded_scenario_as_it_was()
    {
        var before = Sample.Load(Sample.Village, "market.ties=equal");
        var after = before.With("tariff.import=0.5");
        Assert.Equal(Price.FromPerKilowattHour(0.3m), before.Tariffs[0].RateIn(default).Import);
        Assert.Equal(Price.FromPerKilowattHour(0.5m), after.Tariffs[0].RateIn(default).Import);
        Assert.Equal(TieRule.Equal, after.Market.Rules.Ties);
    }
}
