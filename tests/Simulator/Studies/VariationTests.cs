using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Scenarios;

namespace Exchange.Tests.Simulator.Studies;

public sealed class VariationTests
{
    [Fact]
    public void Sizes_spread_over_their_range_and_do_not_depend_on_the_count()
    {
        static double[] Sizes(int count) =>
            [.. Generate("size: [0.3, 3]", count).Participants.Skip(1).Select(member => member.LoadFactor![default])];
        var sizes = Sizes(300);
        Assert.InRange(sizes.Min(), 0.3, 0.4);
        Assert.InRange(sizes.Max(), 2.9, 3);
        Assert.Equal(sizes[..5], Sizes(5));
    }

    [Theory]
    [InlineData("noise: 0.3", 1, 1, 0.7)]
    [InlineData("failures: true", 1, 31 / 32.0, 0)]
    [InlineData("intermittent: true", 1, 0.85, 0.7)]
    [InlineData("quiet_nights: true", 0.875, 1, 0.5)]
    [InlineData("demand_management: true", 1 - (0.3125 / 8), 1, 0.25)]
    public void Each_factor_has_its_stated_effect(string factor, double load, double generation, double lowest)
    {
        var home = Generate(factor, count: 1).Participants[1];
        var (loads, generations) = (home.LoadFactor!.Values(), home.GenerationFactor!.Values());
        Assert.Equal(load, loads.Average(), 0.006);
        Assert.Equal(generation, generations.Average(), 0.006);
        Assert.Equal(lowest, loads.Concat(generations).Min(), 0.001);
    }

    [Fact]
    public void Distant_members_pay_for_losses_or_cannot_trade()
    {
        var scenario = Generate("distance: true", count: 300);
        Assert.Equal(["main", "main+50%"], scenario.Market.Zones.Select(zone => zone.Name));
        Assert.Equal(0.04m, scenario.Links[1].Fee.PerKilowattHour);
        Assert.InRange(scenario.Market.Participants.Count(member => member.Zone == 1), 75, 125);
        Assert.InRange(scenario.Market.Participants.Count(member => member.ConnectionLimit == Energy.Zero), 75, 125);
    }

    private static Scenario Generate(string factors, int count) => Sample.Load(
        Sample.Village,
        "duration=365d",
        $"participants.home.count={count}",
        $"participants.home.generate={{{factors}}}");
}
