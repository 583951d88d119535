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
    public async Task Sharing_gives_the_same_result_on_the_chain_through_faults(int seed, string sharing, string auction)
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
