using Exchange.Devnet.ChainMarket;
using Exchange.Simulator.Loop;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public sealed class AuditOfNodesTests
{
    private const string Scenario = """
        duration: 6h
        zones: [{name: village}, {name: hill, parent: village, limit_kw: 3, fee: 0.01}]
        participants:
          - {name: farm, zone: hill, forecast: {error: 0.3}, devices: [{type: generator, kw: [6, 2, 5]}]}
          - {name: home, count: 3, forecast: {error: 0.2}, devices: [{type: load, kw: [0.5, 1.3]}]}
          - {name: store, devices: [{type: battery, kwh: 10, kw: 5, emergency: true}]}
          - {name: clinic, tier: 1, devices: [{type: load, kw: 4}]}
        contracts:
          - {type: forward, buyer: clinic, seller: farm, kw: 1.5, price: 0.15, at: 1h, for: 3h}
          - {type: call, holder: home-1, writer: farm, kw: 1, strike: 0.20, premium: 0.10, at: 0h, for: 6h}
        events:
          - {type: outage, zone: village, at: 150m, for: 2h}
          - {type: emergency, participant: clinic, at: 150m, for: 2h}
        """;

    [Theory]
    [InlineData("")]
    [InlineData("sharing: {key: cascade, scope: market, price: [0.12, 0.25]}")]
    public async Task The_audit_of_a_market_of_nodes_gives_the_bills_of_the_simulation(string more)
    {
        var cancellation = TestContext.Current.CancellationToken;
        using var scratch = new Scratch();
        var scenario = Play.Load($"{Scenario}\n{more}");
        await using var chain = await TestChain.StartAsync();
        await using var market = await NodeMarket.StartAsync(
            scenario.Market, chain.Chain, new NodeMarketOptions { Folder = scratch.Folder }, cancellation);
        await new Simulation(scenario, market, []).RunAsync(cancellation);

        var audit = (await Tool.RunAsync(scratch.Folder, "audit", "--dir", ".", "--json")).Json();

        Assert.Equal((true, 6), ((bool)audit["ok"]!, (int)audit["slots"]!));
        Assert.Equal(
            Play.Start(scenario).Finish().Participants.Select(pair => (pair.Key, pair.Value.Bill)),
            audit["bills"]!.AsObject().Select(pair => (pair.Key, (decimal)pair.Value!)));
    }
}
