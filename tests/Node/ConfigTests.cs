using System.Text;
using Exchange.Node.Configuration;
using Exchange.Node.Meters;
using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Microsoft.Extensions.Logging;

namespace Exchange.Tests.Node;

public sealed class ConfigTests : IDisposable
{
    private const string Least = """
        rpc: http://127.0.0.1:8545
        exchange: 0x5fbdb2315678afecb367f032d93f642f64180aa3
        key: home.json

        """;

    private readonly Scratch _scratch = new();

    public ConfigTests() => new KeyRing(_scratch.Folder).UnlockOrCreate("home");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Defaults_are_loopback_and_a_durable_database_beside_the_file()
    {
        var options = Load(Least).Options;

        Assert.Equal("127.0.0.1:0", options.Listen.ToString());
        Assert.Equal((false, true, _scratch.PathOf("node.db")), (options.Tls, options.Durable, options.Database));
    }

    [Fact]
    public void Node_that_other_hosts_reach_uses_tls() =>
        Assert.True(Load(Least + "listen: 0.0.0.0:7400\nurl: https://home.invalid:7400").Options.Tls);

    [Theory]
    [InlineData("utf-16")]
    [InlineData("utf-8")]
    [InlineData("iso-8859-1")]
    public void File_saved_on_Windows_reads_the_same(string encoding)
    {
        var path = _scratch.PathOf("node.yaml");
        File.WriteAllText(
            path, (Least + "Database: müller.db\nTLS: Yes").ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));

        var options = NodeConfig.Load(path).Options;

        Assert.Equal((true, _scratch.PathOf("müller.db")), (options.Tls, options.Database));
    }

    [Fact]
    public void File_in_UTF_16_with_no_mark_and_the_usual_short_forms_reads_the_same()
    {
        var path = _scratch.PathOf("node.yaml");
        File.WriteAllBytes(path, Encoding.Unicode.GetBytes(Least + "log: warn\ndatabase: ~/home.db"));

        var config = NodeConfig.Load(path);

        var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        Assert.Equal((LogLevel.Warning, Path.Join(home, "home.db")), (config.LogLevel, config.Options.Database));
    }

    [Fact]
    public void Meter_check_of_a_node_without_a_meter_says_so() => Assert.Contains(
        "names no MQTT meter",
        Assert.Throws<BadInputException>(() => MeterConfig.Load(_scratch.Write("node.yaml", Least))).Message);

    [Theory]
    [InlineData("undercut")]
    [InlineData("{price: 0.2}")]
    [InlineData("{type: adaptive, floor: 0.1, patience: 2, buy: tariff, sell: {ceiling: 0.25, step: 0.01}}")]
    public void Strategy_is_written_as_in_a_scenario(string strategy)
    {
        var scenario =
            Play.Load($"participants: [{{name: home, strategy: {strategy}, devices: [{{type: load, kw: 1}}]}}]");
        StrategySettings offline = scenario.Participants[0].Get(StrategyKeys.Strategy);

        Assert.Equal(offline, Load($"{Least}strategy: {strategy}").Options.Strategy);
    }

    [Theory]
    [InlineData("listn: 127.0.0.1:1", "no setting 'listn'")]
    [InlineData("listen: 7400", "an IP address and a port")]
    [InlineData("listen: 0.0.0.0:7400", "Add 'url'")]
    [InlineData("tls: false\nlisten: 192.0.2.1:7400", "must use TLS")]
    [InlineData("url: https://home.invalid", "Give 'listen' a port")]
    [InlineData("rpc: http://127.0.0.1:1", "set twice")]
    [InlineData("strategy: greedy", "adaptive")]
    [InlineData("strategy: {floor: 0.3, ceiling: 0.2}", "above the ceiling")]
    [InlineData("site: {url: 'http://127.0.0.1:1'}", "'token' is missing")]
    [InlineData("site: [1]", "cannot hold that")]
    [InlineData("database:", "needs one value")]
    [InlineData("database: .", "cannot be a file")]
    [InlineData("\tlog: debug", "indented with a tab")]
    [InlineData("format: 2", "format 2")]
    [InlineData("log: a: b", "not valid YAML")]
    public void Mistake_is_named_with_its_line(string line, string words)
    {
        var error = Assert.Throws<BadInputException>(() => Load(Least + line));

        Assert.Contains(words, error.Message);
        Assert.Equal(4, error.Line);
    }

    [Theory]
    [InlineData("keep_slot: 20", "Did you mean 'keep_slots'?")]
    [InlineData("RPC: http://127.0.0.1:1", "set twice")]
    [InlineData("strategy: {price: 0.1234567}", "at most six decimals")]
    [InlineData("strategy: {sell: {flor: 0.1}}", "strategy.sell: There is no setting 'flor'. Did you mean 'floor'?")]
    [InlineData("site: mqtt://me:hunter2@127.0.0.1", "settings of its own")]
    [InlineData("site: {broker: 127.0.0.1, power: {topic: p, unit: W}}", "'key' is missing")]
    public void Slip_is_explained_without_repeating_a_password(string line, string words)
    {
        var error = Assert.Throws<BadInputException>(() => Load(Least + line));

        Assert.Contains(words, error.Message);
        Assert.DoesNotContain("hunter2", error.Message);
        Assert.Equal(4, error.Line);
    }

    [Theory]
    [InlineData("database: null", "null")]
    [InlineData("database: a\u00A0b.db", "a\u00A0b.db")]
    [InlineData("database:\u00A0pasted.db", "pasted.db")]
    [InlineData("archive: &name shared.db\ndatabase: *name", "shared.db")]
    public void Text_is_taken_as_written(string lines, string database) =>
        Assert.Equal(_scratch.PathOf(database), Load(Least + lines).Options.Database);

    [Fact]
    public void Settings_after_the_first_document_are_left_unread_with_a_warning()
    {
        var config = Load($"---\n{Least}---\nlog: [");

        Assert.Contains("not read", Assert.Single(config.Warnings));
        Assert.Empty(Load($"# A node.\n---\n{Least}...\n").Warnings);
    }

    [Fact]
    public void Charges_follow_the_local_clock()
    {
        var tariff = Load(Least + """
            timezone: Europe/Vienna
            tariff:
              vat: 0.2
              charges:
                - {name: network, per_kwh: {"06:00": 0.08, "22:00": 0.04}, peers: 0.03}
                - {name: incentive, peers: -0.12, vat: false}
            """).Options.Tariff!;
        decimal AdvantageAt(int month, int utcHour)
        {
            var second = new DateTimeOffset(2027, month, 1, utcHour, 0, 0, TimeSpan.Zero).ToUnixTimeSeconds();
            return tariff.CostsOver(second, second + 900).Peers.Advantage.PerKilowattHour;
        }

        Assert.Equal((0.11m, 0.15m), (AdvantageAt(month: 1, utcHour: 4), AdvantageAt(month: 7, utcHour: 4)));
    }

    [Theory]
    [InlineData("tariff: {vat: 20}", "0.2 for 20 %")]
    [InlineData("tariff: {charges: [{name: levy, per_kwh: 8}]}", "Write 0.08")]
    [InlineData("tariff: {charges: [{name: levy, per_kwh: [0.1, 0.2]}]}", "times of day")]
    [InlineData("tariff: {charges: [{name: levy, peers: 0}, {name: levy, peers: 0}]}", "its own name")]
    public void Wrong_charge_gets_its_line_and_a_remedy(string line, string remedy) =>
        Assert.Matches($"line 4.*{remedy}", Assert.Throws<BadInputException>(() => Load(Least + line)).Message);

    [Fact]
    public void Strategy_that_is_left_out_stays_as_it_was() => Assert.Null(Load(Least).Options.Strategy);

    [Fact]
    public void Published_schema_is_current()
    {
        var path = Path.Combine(Checkout.Root, "docs", "node.schema.json");
        if (Environment.GetEnvironmentVariable("EXCHANGE_UPDATE_SCHEMA") is not null)
        {
            File.WriteAllText(path, NodeConfig.Schema());
        }

        Assert.True(File.ReadAllText(path) == NodeConfig.Schema(), "Run this test with EXCHANGE_UPDATE_SCHEMA=1.");
    }

    [Fact]
    public async Task Init_writes_a_file_that_loads_once_it_is_filled_in_and_its_schema()
    {
        await Tool.RunAsync(_scratch.Folder, "init", "--node", "--schema");
        var text = File.ReadAllText(_scratch.PathOf("node.yaml"));
        var keys = new KeyRing(_scratch.PathOf(".exchange/keys"));
        var (owner, meter) = (keys.UnlockOrCreate("default"), keys.UnlockOrCreate("meter"));

        var config = Load(text.Replace("ADDRESS", $"{owner.Address}").Replace("# site", "site")
            .Replace("#   ", "  ").Replace("# strategy", "strategy"));

        Assert.StartsWith("# yaml-language-server: $schema=node.schema.json\n", text);
        Assert.Equal(NodeConfig.Schema(), File.ReadAllText(_scratch.PathOf("node.schema.json")));
        Assert.Equal((meter.Address, "adaptive"), (config.Meter?.Key.Address, config.Options.Strategy?.Name));
    }

    private NodeConfig Load(string text) => NodeConfig.Load(_scratch.Write("node.yaml", text));
}
