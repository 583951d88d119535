using System.Text.Json.Nodes;
using Exchange.Tests.Support;

namespace Exchange.Tests.Devnet.Daemon;

public sealed class ResumeTests
{
    /// <summary>A battery and strategies that learn, so that a slot lost or played twice changes the bills.</summary>
    private const string Street = """
        slot: 1h
        duration: 12h
        tariff: {import: 0.30, export: 0.08}
        zones: [{name: town}, {name: hill, parent: town, fee: 0.01}]
        participants:
          - {name: shop, strategy: adaptive, devices: [{type: load, kw: [2, 3, 1]}]}
          - name: home
            zone: hill
            devices: [{type: load, kw: [0.5, 2.5]}, {type: generator, kw: [3, 0, 1]}, {type: battery, kwh: 6, kw: 1}]
          - {name: farm, zone: hill, strategy: adaptive, devices: [{type: generator, kw: [2, 4, 1, 0]}]}
        """;

    [Fact]
    public async Task Down_and_up_keep_what_was_set_and_injected_and_give_the_bills_of_simulate()
    {
        await using var devnet = await TestDevnet.StartAsync(Street);
        var first = devnet.Started;
        await devnet.JsonAsync("devnet", "step", "3");
        await devnet.JsonAsync("devnet", "set", "tariff.import=0.40");
        await devnet.JsonAsync("devnet", "inject", "outage", "zone=hill", "for=150m");
        await devnet.JsonAsync("devnet", "inject", "{type: crash, participant: farm, at: 4h, for: 3h}");
        var crashed = await devnet.JsonAsync("devnet", "step", "2");
        await devnet.JsonAsync("devnet", "set", "participants.home.devices.battery.kw=2");
        await devnet.JsonAsync("devnet", "down");
        Assert.False(TestDevnet.IsAlive(first["chain_pid"]));
        Assert.False((bool)crashed["nodes"]![2]!["healthy"]!);

        File.Move(devnet.Scratch.PathOf(TestDevnet.ScenarioFile), devnet.Scratch.PathOf("moved.yaml"));
        var resumed = await devnet.UpAsync();
        var ended = await devnet.JsonAsync("devnet", "step", "100");

        const string Events = "events=[{type: set, key: tariff.import, value: 0.40, at: 3h}, "
            + "{type: outage, zone: hill, at: 3h, for: 150m}, {type: crash, participant: farm, at: 4h, for: 3h}, "
            + "{type: set, key: participants.home.devices.battery.kw, value: 2, at: 5h}]";
        Assert.Equal((5, true), ((int)resumed["slots_settled"]!, (bool)resumed["paused"]!));
        Assert.Equal((string)first["exchange"]!, (string)resumed["exchange"]!);
        Assert.Equal((12, true), ((int)ended["slots_settled"]!, (bool)ended["finished"]!));
        Assert.Equal(await devnet.SimulatedBillsAsync("moved.yaml", "--set", Events), await devnet.AuditedBillsAsync());
    }

    [Fact]
    public async Task Devnet_killed_outright_leaves_no_orphan_and_resumes_from_its_last_save()
    {
        await using var devnet = await TestDevnet.StartAsync(Street, "--processes");
        await devnet.JsonAsync("devnet", "step", "2");
        await devnet.JsonAsync("wallet", "order", "buy", "3", "--price", "0.11", "--as", "shop");

        // Putting an earlier save back leaves the nodes ahead of it, as a kill between two saves does.
        string[] saved = [Path.Combine(devnet.Dir, "devnet.json"), Path.Combine(devnet.Dir, "chain.json")];
        await devnet.JsonAsync("devnet", "pause");
        Array.ForEach(saved, file => File.Copy(file, file + ".old"));
        await devnet.JsonAsync("devnet", "step", "10");
        var uninterrupted = await devnet.AuditedBillsAsync();
        await TestDevnet.KillAsync(devnet.Started["pid"]);
        JsonNode?[] children =
            [devnet.Started["chain_pid"], .. devnet.Started["nodes"]!.AsArray().Select(node => node!["pid"])];
        await Eventually.HoldsAsync(() => !children.Any(TestDevnet.IsAlive));
        Assert.Contains("is not running", (await devnet.RunAsync("devnet", "status")).Error);

        // This one was cut off after its commit, with the chain still in its draft.
        File.Move(saved[0] + ".old", saved[0], overwrite: true);
        File.Move(saved[1] + ".old", Path.Combine(devnet.Dir, "chain.next.json"), overwrite: true);
        Assert.Equal(2, (int)(await devnet.UpAsync())["slots_settled"]!);
        await devnet.JsonAsync("devnet", "step", "10");

        Assert.Equal(uninterrupted, await devnet.AuditedBillsAsync());
    }

    [Fact]
    public async Task Dead_node_is_restarted_while_paused_and_a_dead_chain_is_named()
    {
        await using var devnet = await TestDevnet.StartAsync(Street, "--processes");
        await devnet.JsonAsync("devnet", "step", "4");
        var victim = devnet.Started["nodes"]![0]!["pid"];
        await TestDevnet.KillAsync(victim);
        await Eventually.HoldsAsync(async () =>
            (await devnet.JsonAsync("devnet", "status"))["nodes"]![0] is { } node
            && (bool)node["healthy"]!
            && (int)node["pid"]! != (int)victim!);
        await devnet.JsonAsync("devnet", "step", "4");

        await TestDevnet.KillAsync(devnet.Started["chain_pid"]);
        var refused = await devnet.RunAsync("devnet", "step");
        Assert.Equal(1, refused.ExitCode);
        Assert.Matches("^error: The chain's process has died.*from slot 8.\n$", refused.Error);
        await devnet.JsonAsync("devnet", "down");
        await devnet.UpAsync("--processes", "false", "--speed", "1e9");
        await Eventually.HoldsAsync(async () => (bool)(await devnet.JsonAsync("devnet", "status"))["finished"]!);

        Assert.Equal(await devnet.SimulatedBillsAsync(TestDevnet.ScenarioFile), await devnet.AuditedBillsAsync());
    }

    [Fact]
    public async Task Emergency_and_tariff_from_the_wallet_outlast_a_restart_and_are_honoured()
    {
        const string Island = """
            slot: 1h
            duration: 4h
            tariff: {import: 0.30, export: 0.08}
            market: {emergency_cap: 0.50}
            participants:
              - {name: mill, tariff: {import: 0.45, export: 0.08}, devices: [{type: load, kw: 2}]}
              - {name: clinic, tier: 1, devices: [{type: load, kw: 3}]}
              - {name: farm, devices: [{type: generator, kw: 2}]}
              - {name: home, devices: [{type: battery, kwh: 10, kw: 5, soc: 0.5, emergency: true}]}
            events: [{type: outage, at: 1h, for: 2h}]
            """;
        await using var devnet = await TestDevnet.StartAsync(Island);
        await devnet.JsonAsync("devnet", "step");
        await devnet.JsonAsync("wallet", "emergency", "declare", "--for", "2h", "--as", "clinic");
        await devnet.JsonAsync("wallet", "operator", "tariff", "community", "--export", "0.05");
        await devnet.JsonAsync("devnet", "down");
        await devnet.UpAsync();
        await devnet.JsonAsync("devnet", "step", "3");

        var simulated = await devnet.SimulatedBillsAsync(
            TestDevnet.ScenarioFile,
            "--set",
            "events.+={type: emergency, participant: clinic, at: 1h, for: 2h}",
            "--set",
            "events.+={type: set, key: tariff.export, value: 0.05, at: 1h}");
        Assert.Equal(simulated, await devnet.AuditedBillsAsync());
    }
}
