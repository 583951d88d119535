using Exchange.Simulator.Examples;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Simulator.Charges;

public sealed class SchemeExampleTests
{
    [Theory]
    [InlineData("austria")]
    [InlineData("spain")]
    [InlineData("italy")]
    public void Members_share_and_nobody_loses(string name)
    {
        var run = Run(name);

        Assert.True(run.Community is { SharedKwh: > 100, Saving: > 0 });
        Assert.Equal((0, 0), (run.Indicators.WorseOff, run.Warnings.Count));
    }

    [Fact]
    public void Italian_community_saves_its_incentive_and_nothing_else()
    {
        var community = Run("italy").Community;

        Assert.Equal(0.11m * community.SharedKwh, community.Saving);
    }

    private static Summary Run(string name) =>
        Play.Start(ScenarioSource.FromText(Example.Get(name).Text, "").Load()).Finish();
}
