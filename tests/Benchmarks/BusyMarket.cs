using System.Diagnostics;
using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Chains;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Scenarios;

namespace Exchange.Benchmarks;

/// <summary>Nodes on Anvil of which half buy and half sell, so that every one trades in every slot.</summary>
internal sealed class BusyMarket(LocalChain chain, NodeMarket market, Simulation simulation) : IAsyncDisposable
{
    public LocalChain Chain => chain;

    public NodeMarket Market => market;

    public static string Yaml(int participants, int slots) => $$"""
        slot: 1h
        duration: {{slots}}h
        tariff: {import: 0.30, export: 0.08}
        participants:
          - {name: home, count: {{participants / 2}}, devices: [{type: load, kw: [1.3, 0.9, 1.1]}]}
          - {name: farm, count: {{participants / 2}}, devices: [{type: generator, kw: [1.0, 1.2]}]}
        """;

    public static async Task<BusyMarket> StartAsync(
        int participants, CancellationToken cancellation, SimulationOptions? options = null, params string[] changes)
    {
        var scenario = ScenarioSource.FromText(Yaml(participants, slots: 1000), "").With(changes).Load();
        var chain = await LocalChain.StartAsync(new ChainOptions(), cancellation);
        var market = await NodeMarket.StartAsync(scenario.Market, chain, new NodeMarketOptions(), cancellation);
        return new BusyMarket(chain, market, new Simulation(scenario, market, options ?? new()));
    }

    /// <summary>Plays some slots, and gives the seconds and the gas for each participant and slot.</summary>
    public async Task<(double Seconds, double Gas)> PlayAsync(int slots, CancellationToken cancellation)
    {
        var gasBefore = (await market.SummariseAsync(cancellation)).GasUsed;
        var watch = Stopwatch.StartNew();
        await simulation.RunAsync(slots, cancellation);
        var (seconds, units) = (watch.Elapsed.TotalSeconds, (double)slots * market.Fleet.Nodes.Count);
        return (seconds / units, ((await market.SummariseAsync(cancellation)).GasUsed - gasBefore) / units);
    }

    public async ValueTask DisposeAsync()
    {
        await market.DisposeAsync();
        await chain.DisposeAsync();
    }
}
