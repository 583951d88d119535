using System.Text.Json.Nodes;
using Exchange.Devnet.Chains;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

/// <summary>One test on every kind of chain. Each kind is a class of its own, so that they wait side by side.</summary>
public abstract class SettlementTests(int hours, decimal shopPays)
{
    [Fact]
    public async Task Bills_from_the_contract_are_those_of_the_simulation()
    {
        using var scratch = new Scratch();
        await using var separate = await StartChainAsync();
        string[] scenario =
            [scratch.Write("street.yaml", RunTests.Neighbours), "--set", $"duration={hours}h", "--json"];
        var offline = (await Tool.RunAsync(scratch.Folder, ["simulate", .. scenario])).Json();

        var run = await Tool.RunAsync(scratch.Folder, ["run", .. scenario, .. Options(separate)]);

        var onChain = run.Json();
        Assert.Equal(separate is not null, run.Error.Contains("a slot takes", StringComparison.Ordinal));
        Assert.Equal(shopPays, (decimal)onChain["participants"]!["shop"]!["bill"]!);
        Assert.True(JsonNode.DeepEquals(offline["participants"], onChain["participants"]));
        Assert.True(JsonNode.DeepEquals(offline["community"], onChain["community"]));

        // Each slot has a new rate, and a clearing that settles the slot before. The last slot settles alone.
        Assert.Equal((2 * hours) + 1, (int)onChain["chain"]!["transactions"]!);
    }

    protected virtual Task<TestChain?> StartChainAsync() => Task.FromResult<TestChain?>(null);

    protected abstract string[] Options(TestChain? separate);

    public sealed class OnAnvil() : SettlementTests(hours: 2, shopPays: 0.96m)
    {
        protected override string[] Options(TestChain? separate) => ["--chain", "anvil"];
    }

    public sealed class OnHardhat() : SettlementTests(hours: 2, shopPays: 0.96m)
    {
        protected override string[] Options(TestChain? separate) => ["--chain", "hardhat"];
    }

    public sealed class OnASeparateChainWithARealClock() : SettlementTests(hours: 1, shopPays: 0.16m)
    {
        protected override async Task<TestChain?> StartChainAsync() =>
            await TestChain.StartAsync(new ChainOptions { BlockTime = TimeSpan.FromSeconds(0.25) });

        protected override string[] Options(TestChain? separate) => ["--rpc", $"{separate!.Client.Url}"];
    }
}
