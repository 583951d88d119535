using System.Diagnostics;
using Exchange.Node.Commands;
using Exchange.Rules;
using Exchange.Tests.Node;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;

namespace Exchange.Tests.EndToEnd;

/// <summary>The executable, with meters on a real Mosquitto.</summary>
public sealed class RealSitesTests : IDisposable
{
    private const string Mixed = """
        slot: 2s
        duration: 1h
        tariff: {import: 0.30, export: 0.08}
        participants:
          - {name: house, site: house.yaml}
          - {name: roof, site: roof.yaml}
          - {name: farm, devices: [{type: generator, kw: 360}]}
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Real_and_simulated_sites_trade_in_real_time_and_a_stop_does_not_wait_for_a_silent_meter()
    {
        await using var broker = await Mosquitto.StartAsync();
        await using var devnet = new TestDevnet();
        devnet.Scratch.Write(TestDevnet.ScenarioFile, Mixed);
        foreach (var name in new[] { "house", "roof" })
        {
            devnet.Scratch.Write($"{name}.yaml", $$"""
                broker: {{broker.Url}}
                stale: 1d
                power: {topic: meter, path: {{name}}, unit: kW}
                setpoints:
                  {{name}}/set: "{kw}"
                """);
        }

        await devnet.UpAsync(TestDevnet.ScenarioFile);
        HashSet<string?> seen = [];
        await Eventually.HoldsAsync(async () =>
        {
            await broker.PublishAsync("meter", """{"house": 720, "roof": -180}""");
            seen.UnionWith([$"house {broker["house/set"]}", $"roof {broker["roof/set"]}"]);
            return seen.IsSupersetOf(["house 540", "roof -180"]);
        });
        await devnet.JsonAsync("devnet", "down");
        await devnet.UpAsync("--speed", "0");

        var trades = (await devnet.RunAsync("wallet", "trades", "--as", "house", "--csv")).Output;
        Assert.Contains(",0.3,", trades);
        Assert.True((await devnet.AuditedBillsAsync())["house"] > 0);
    }

    [Fact]
    public async Task Run_goes_on_without_a_meter_and_says_so_and_simulate_refuses()
    {
        await using var broker = await Mosquitto.StartAsync();
        _scratch.Write("site.yaml", $"broker: {broker.Url}\nstale: 1s\npower: {{topic: meter, unit: W}}");
        _scratch.Write("one.yaml", "slot: 1s\nduration: 1s\nparticipants: [{name: house, site: site.yaml}]");

        var run = await Tool.RunAsync(_scratch.Folder, "run", "one.yaml", "--json");
        var simulated = await Tool.RunAsync(_scratch.Folder, "simulate", "one.yaml");

        Assert.Equal(0, (decimal)run.Json()["participants"]!["house"]!["bill"]!);
        Assert.Contains("house: Slot 0: the meter does not account", run.Error);
        Assert.Equal(2, simulated.ExitCode);
        Assert.Contains("cannot be simulated", simulated.Error);
    }

    [Fact]
    public async Task Node_signs_and_settles_what_its_meter_counts_by_the_chains_time()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It is stopped by a signal.");
        await using var broker = await Mosquitto.StartAsync();
        await using var chain = await TestChain.StartAsync();
        await using var street = await Street.DeployAsync(chain);
        var keys = new KeyRing(_scratch.Folder);
        keys.Add("owner", TestMarket.Owner(2), password: "");
        keys.Add("meter", TestMarket.Meter(2), password: "");
        _scratch.Write("home.yaml", $$"""
            rpc: {{chain.Client.Url}}
            exchange: {{street.Contracts.Exchange.Address}}
            key: owner.json
            site:
              broker: {{broker.Url}}
              key: meter.json
              import: {topic: meter, unit: kWh}
              setpoints: {until: "{until}"}
            """);
        var check = Tool.RunAsync(_scratch.Folder, "node", "meter", "--config", "home.yaml");
        await CountUntilAsync("7.5", () => check.IsCompleted);
        Assert.Contains("7.5 kWh", (await check).Output);

        using var node = Process.Start(Tool.Describe(_scratch.Folder, "node", "start", "--config", "home.yaml"))!;
        try
        {
            _ = node.StandardError.ReadToEndAsync(Street.Cancellation);
            Assert.StartsWith(NodeCommand.Ready, await node.StandardOutput.ReadLineAsync(Street.Cancellation));
            var counts = _scratch.PathOf("node.meter.json");
            await CountUntilAsync("7.5", () => File.Exists(counts) && File.ReadAllText(counts).Contains("7500"));

            // Slot 0 began before the node did, so slot 1 is the first that it meters in full.
            await MoveToAsync(1);
            await CountUntilAsync("7.5", () => street.View.DueOf(2) == new Slot(1));
            var before = await street.BalanceAsync(2);
            await MoveToAsync(2);
            await CountUntilAsync("9.5", () => street.View.DueOf(2) == new Slot(2));
            await MoveToAsync(3);
            await CountUntilAsync("9.5", () => street.View.DueOf(2) == new Slot(3));

            Assert.Equal(0.60m, before - await street.BalanceAsync(2));
            await Signals.StopAsync(node);
            Assert.Equal(0, node.ExitCode);
        }
        finally
        {
            node.Kill();
        }

        async Task MoveToAsync(int slot)
        {
            await street.AdvanceToAsync(street.Times.Start(new Slot(slot)) + 60);
            var end = DateTimeOffset.FromUnixTimeSeconds(street.Times.End(new Slot(slot)));
            await broker.ShowsAsync("until", $"{end:s}Z");
        }

        Task CountUntilAsync(string count, Func<bool> done) => Eventually.HoldsAsync(async () =>
        {
            await broker.PublishAsync("meter", count);
            await street.Follower.SyncAsync(Street.Cancellation);
            return done();
        });
    }
}
