using System.Text.Json.Nodes;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public sealed class ChargesOnChainTests
{
    /// <summary>Across a month's end, with a forward that is partly sold on, wrong forecasts and an outage.</summary>
    private const string Street = """
        timezone: Europe/Vienna
        start: 2026-06-30T21:00
        slot: 1h
        duration: 6h
        tariff:
          import: [0.18, -0.02, 0.25]
          export: -0.05
          standing_per_day: 0.5
          vat: 0.20
          charges:
            - {name: network, per_kwh: {"00:00": 0.06, "22:00": 0.08}, peers: 0.03}
            - {name: "=incentive", peers: -0.11, vat: false}
            - {name: capacity, per_kw_month: 4}
        sharing: {key: dynamic}
        participants:
          - {name: farm, devices: [{type: generator, kw: [7, 4, 9]}]}
          - name: shop
            forecast: persistence
            tariff: {net_metering: year}
            devices: [{type: load, kw: [5, 1, 2, 6]}, {type: generator, kw: [0, 4]}]
          - {name: mill, devices: [{type: load, kw: 1}]}
        contracts: [{type: forward, buyer: mill, seller: farm, kw: 3, price: 0.10, at: 1h, for: 5h}]
        events: [{type: outage, at: 270m, for: 1h}]
        """;

    private const string Raise = "events.+={type: set, at: 2h, key: tariff.vat, value: 0.25}";

    [Fact]
    public async Task Run_gives_the_bills_of_a_simulation()
    {
        using var scratch = new Scratch();
        scratch.Write("street.yaml", Street);
        string[] options = ["street.yaml", "--set", Raise, "--json"];

        var simulated = (await Tool.RunAsync(scratch.Folder, ["simulate", .. options])).Json();
        var run = (await Tool.RunAsync(scratch.Folder, ["run", .. options])).Json();

        Assert.NotEqual(0, (decimal)simulated["community"]!["vat"]!);
        Assert.Equal(simulated["participants"]!.ToJsonString(), run["participants"]!.ToJsonString());
    }

    [Fact]
    public async Task Statements_of_a_resumed_devnet_itemise_what_the_audit_leaves_out()
    {
        await using var devnet = await TestDevnet.StartAsync(Street);
        await devnet.JsonAsync("devnet", "step", "2");
        await devnet.JsonAsync("devnet", "set", "tariff.vat=0.25");
        await devnet.RunAsync("devnet", "down");
        await devnet.UpAsync();
        await devnet.JsonAsync("devnet", "step", "4");

        var simulated = (await devnet.JsonAsync("simulate", TestDevnet.ScenarioFile, "--set", Raise))["participants"]!;
        foreach (var (name, audited) in await devnet.AuditedBillsAsync())
        {
            var statement = await devnet.JsonAsync("wallet", "statement", "--as", name);
            Assert.Equal(ItemsOf(simulated[name]!), ItemsOf(statement));
            Assert.Equal((decimal)simulated[name]!["bill"]!, audited + ItemsOf(statement).Sum());
        }

        var june = await devnet.JsonAsync("wallet", "statement", "--as", "shop", "--to", "2026-07-01");
        var july = await devnet.JsonAsync("wallet", "statement", "--as", "shop", "--from", "2026-07-01");
        Assert.Equal(ItemsOf(simulated["shop"]!), ItemsOf(june).Zip(ItemsOf(july), (first, second) => first + second));

        devnet.Scratch.Write("own.yaml", "tariff: {charges: [{name: =levy, per_kwh: 0.02}]}");
        var csv = await devnet.RunAsync("wallet", "statement", "--as", "mill", "--tariff", "own.yaml", "--csv");
        Assert.EndsWith(",,charge,\"Charge: =levy\",,,-0.12,,", csv.Output.TrimEnd());
    }

    private static decimal[] ItemsOf(JsonNode totals) =>
    [
        .. totals["charges"]!.AsObject().Select(charge => (decimal)charge.Value!),
        (decimal)totals["vat"]!,
        (decimal?)totals["net_metering"] ?? 0,
    ];
}
