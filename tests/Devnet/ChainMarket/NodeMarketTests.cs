using System.Diagnostics;
using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Chains;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Faults;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;

namespace Exchange.Tests.Devnet.ChainMarket;

public sealed class NodeMarketTests(TestChain chain) : IClassFixture<TestChain>
{
    private const string Village = """
        duration: 6h
        weather: {temperature: [10, 30], irradiance: 0, wind: 0}
        zones: [{name: village}, {name: hill, parent: village, limit_kw: 3, fee: 0.01}]
        frequency: {load_kw: 1200, rated_kw: 120}
        participants:
          - {name: farm, zone: hill, strategy: {type: adaptive, patience: 1}, devices: [{type: generator, kw: [5, 3]}]}
          - {name: roof, strategy: undercut, devices: [{type: generator, kw: 2}]}
          - {name: shop, tariff: {import: [0.10, 0.40], export: 0.05}, devices: [{type: load, kw: 3}]}
          - {name: poor, deposit: 0.5, devices: [{type: load, kw: 1}]}
          - {name: store, devices: [{type: battery, kwh: 10, kw: 5, soc: 0.9, emergency: true}]}
          - {name: clinic, tier: 1, devices: [{type: load, kw: 4}]}
          - {name: utility}
          - {name: depot, devices: [{type: battery, kwh: 100, kw: 60}]}
        contracts:
          - {type: forward, buyer: clinic, seller: farm, kw: 1, at: 1h, for: 4h,
             price: {base: 0.15, per_degree: 0.002, reference: 20, min: 0.1, max: 0.2}}
          - {type: call, holder: shop, writer: roof, kw: 1, strike: 0.20, premium: 0.10, at: 0h, for: 6h}
        events:
          - {type: imbalance, kw: -90, at: 10m, for: 2m}
          - {type: imbalance, kw: -90, at: 190m, for: 2m}
          - {type: crash, participant: utility, at: 3h, for: 1h}
          - {type: crash, participant: farm, at: 2h, for: 2h}
          - {type: outage, zone: village, at: 270m, for: 1h}
          - {type: emergency, participant: clinic, at: 270m, for: 1h}
        """;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Book_too_costly_to_check_is_refused_with_a_remedy()
    {
        var sellers = Enumerable.Range(1000, 200).Select(ask =>
            $"  - {{name: s{ask}, tariff: {{import: 0.3, export: 0.{ask}}}, devices: [{{type: generator, kw: 1}}]}}");
        var yaml = $$"""
            duration: 1h
            participants:
              - {name: home, count: 200, devices: [{type: load, kw: 2}]}
            {{string.Join('\n', sellers)}}
            """;
        var scenario = Play.Load(yaml, "market.mechanism=pay-as-ask");
        await using var market = await NodeMarket.StartAsync(scenario.Market, chain.Chain, new(), Cancellation);

        var refusal = await Assert.ThrowsAsync<RefusedException>(() => StepAsync(new Simulation(scenario, market), 1));

        Assert.Contains("The 400 steps of slot 0 take more gas", refusal.Message);
        Assert.Contains("use the uniform auction", refusal.Message);
    }

    [Fact]
    public async Task Contracts_crashes_emergencies_and_strategies_give_the_same_result_as_offline()
    {
        var scenario = Play.Load(Village);
        var activations = 0;
        MessageTap tap = (call, send) =>
        {
            Interlocked.Add(ref activations, call.Request is Exchange.Node.V1.ReserveCall ? 1 : 0);
            return send();
        };
        var options = new NodeMarketOptions { Adjust = (_, node) => node with { Tap = tap } };
        await using var market = await NodeMarket.StartAsync(scenario.Market, chain.Chain, options, Cancellation);
        var simulation = new Simulation(scenario, market);

        await StepAsync(simulation, 3);
        Assert.Null(market.Fleet.Nodes[0]);
        await simulation.RunAsync(Cancellation);

        Assert.NotEqual(0, activations);
        Assert.Equal(Play.Start(scenario).Finish().Json(), simulation.Summarise().Json());
    }

    [Fact]
    public async Task Node_that_reaches_no_clearer_posts_its_orders_and_nothing_changes()
    {
        var scenario = Play.Load("""
            duration: 2h
            participants:
              - {name: farm, devices: [{type: generator, kw: 3}]}
              - {name: shop, devices: [{type: load, kw: 2}]}
            """);
        MessageTap cut = (_, _) => throw new Grpc.Core.RpcException(new(Grpc.Core.StatusCode.Unavailable, "cut"));
        var options = new NodeMarketOptions { Adjust = (number, node) => number == 1 ? node with { Tap = cut } : node };
        await using var market = await NodeMarket.StartAsync(scenario.Market, chain.Chain, options, Cancellation);
        var simulation = new Simulation(scenario, market);

        await simulation.RunAsync(Cancellation);

        Assert.Equal([1], market.Follower.Market.PostedOrders(new Slot(1)).Select(order => order.Message.Participant));
        Assert.Equal(Play.Start(scenario).Finish().Json(), simulation.Summarise().Json());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Random_faulty_grid_gives_the_same_result_as_offline(int seed)
    {
        var scenario = ScenarioSource.FromText(new RandomGrid(seed).Write(), "").Load();
        await using var market = await NodeMarket.StartAsync(scenario.Market, chain.Chain, new(), Cancellation);
        var simulation = new Simulation(scenario, market);

        await simulation.RunAsync(Cancellation);

        Assert.Equal(Figures(Play.Start(scenario).Finish()), Figures(simulation.Summarise()));
    }

    [Fact]
    public async Task Node_process_that_dies_is_started_again_and_nothing_changes()
    {
        var scenario = Play.Load("""
            duration: 3h
            participants:
              - {name: farm, strategy: {type: adaptive, patience: 1}, devices: [{type: generator, kw: 3}]}
              - {name: shop, devices: [{type: load, kw: 2}]}
            """);
        await using var market =
            await NodeMarket.StartAsync(scenario.Market, chain.Chain, new() { Processes = true }, Cancellation);
        var simulation = new Simulation(scenario, market);
        await StepAsync(simulation, 1);
        using var victim = Process.GetProcessById(market.Fleet.Nodes[0]!.ProcessId);

        victim.Kill();
        await simulation.RunAsync(Cancellation);

        Assert.NotEqual(victim.Id, market.Fleet.Nodes[0]!.ProcessId);
        Assert.Equal(Play.Start(scenario).Finish().Json(), simulation.Summarise().Json());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public async Task Market_resumes_from_its_last_save_however_far_its_nodes_had_got(int unsavedSlots)
    {
        using var scratch = new Scratch();
        var scenario = Play.Load(Village);
        var options = new NodeMarketOptions { Folder = scratch.Folder };
        var saved = new ChainOptions { StateFile = scratch.PathOf("chain.json") };
        string world;
        await using (var first = await LocalChain.StartAsync(saved, Cancellation))
        await using (var market = await NodeMarket.StartAsync(scenario.Market, first, options, Cancellation))
        {
            var simulation = new Simulation(scenario, market);
            await StepAsync(simulation, 1);
            world = simulation.Save();
            await first.SaveAsync(saved.StateFile, Cancellation);
            await StepAsync(simulation, unsavedSlots);
        }

        await using var second = await LocalChain.StartAsync(saved, Cancellation);
        await using var resumed = await NodeMarket.StartAsync(scenario.Market, second, options, Cancellation);
        var rest = new Simulation(scenario, resumed);
        rest.Restore(world);
        await rest.RunAsync(Cancellation);

        Assert.Equal(Play.Start(scenario).Finish().Json(), rest.Summarise().Json());
    }

    /// <summary>The contract words its refusals in its own way.</summary>
    private static string Figures(Summary summary) => (summary with { Warnings = [] }).Json();

    private static async Task StepAsync(Simulation simulation, int slots)
    {
        for (var slot = 0; slot < slots; slot++)
        {
            await simulation.StepAsync(Cancellation);
        }
    }
}
