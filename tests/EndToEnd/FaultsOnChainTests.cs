using System.Text.Json.Nodes;
using Exchange.Tests.Simulator.Faults;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public sealed class FaultsOnChainTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(45)]
    public async Task Random_faults_give_the_same_result_on_the_chain(int seed)
    {
        using var scratch = new Scratch();

        await AssertSameAsync(scratch, scratch.Write("grid.yaml", new RandomGrid(seed).Write()));
    }

    [Theory]
    [InlineData(3, "sharing={key: static}", "market.mechanism=pay-as-ask")]
    [InlineData(11, "sharing={key: dynamic, scope: market}", "market.mechanism=none")]
    public async Task Sharing_through_faults_is_the_same_on_the_chain(int seed, string sharing, string auction)
    {
        using var scratch = new Scratch();
        var file = scratch.Write("grid.yaml", new RandomGrid(seed).Write());

        await AssertSameAsync(scratch, file, "--set", sharing, "--set", auction);
    }

    [Fact]
    public async Task Storm_gives_the_same_result_on_the_chain()
    {
        using var scratch = new Scratch();

        await AssertSameAsync(scratch, "storm", "--set", "start=2026-09-21T15:00", "--set", "duration=10h");
    }

    [Fact]
    public async Task Providers_are_paid_though_the_utilitys_calls_up_and_down_cancel_out()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("swing.yaml", """
            slot: 1h
            duration: 1h
            frequency: {load_kw: 1200, rated_kw: 120}
            participants:
              - {name: utility}
              - {name: depot, devices: [{type: battery, kwh: 100, kw: 60}]}
              - {name: farm, devices: [{type: generator, kw: 100}]}
            events:
              - {type: imbalance, kw: -90, at: 10m, for: 2m}
              - {type: imbalance, kw: 90, at: 30m, for: 2m}
            """);

        var bills = (await Tool.RunAsync(scratch.Folder, "simulate", file, "--json")).Json()["participants"]!;

        Assert.Equal((1.8m * 0.30m) + (1.8m * 0.08m), (decimal)bills["utility"]!["bill"]!);
        await AssertSameAsync(scratch, file);
    }

    internal static async Task AssertSameAsync(Scratch scratch, params string[] scenario)
    {
        var offline = (await Tool.RunAsync(scratch.Folder, ["simulate", .. scenario, "--json"])).Json();
        var onChain = (await Tool.RunAsync(scratch.Folder, ["run", .. scenario, "--json"])).Json();

        foreach (var part in new[] { "community", "participants", "indicators", "frequency" })
        {
            Assert.True(JsonNode.DeepEquals(offline[part], onChain[part]), $"{offline[part]}\nbut\n{onChain[part]}");
        }
    }
}
