using System.Text;
using Exchange.Node.Meters;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node.Meters;

public sealed class MeterConfigTests : IDisposable
{
    private const string Power = "power: {topic: p, unit: W}";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("total_act", """{"id":0,"total_act":1234.56}""", "1234.56")]
    [InlineData("$.params.emdata:0.total_act", """{"params":{"emdata:0":{"total_act":7}}}""", "7")]
    [InlineData("{{ value_json['a.b'].phases[1] }}", """{"a.b":{"phases":[1,"-2.5e1"]}}""", "-25")]
    [InlineData("", " \"12.5\"\n", "12.5")]
    [InlineData("", "unavailable", null)]
    [InlineData("", "1,5", null)]
    [InlineData("", "1e400", null)]
    [InlineData("a", """{"a":null}""", null)]
    [InlineData("a.b", """{"a":[1]}""", null)]
    [InlineData("a", """{"a":1""", null)]
    public void Number_is_found_or_the_message_is_passed_over(string path, string payload, string? expected)
    {
        var found = PayloadPath.Parse(path)!.Find(Encoding.UTF8.GetBytes(payload));

        Assert.Equal(expected, found?.ToString("0.##", System.Globalization.CultureInfo.InvariantCulture));
    }

    [Theory]
    [InlineData("", "has no meter")]
    [InlineData("power: {topic: p}", "'unit' is missing")]
    [InlineData("power: {topic: p, unit: kWh}", "W, kW")]
    [InlineData("power: {topic: a/b#, unit: W}", "wildcard stands alone")]
    [InlineData("power: {topic: p, unit: W, path: 'value_json.p | float'}", "names between dots")]
    [InlineData(Power + "\nimport: {topic: i, unit: Wh}", "count the energy twice")]
    [InlineData("import: {topic: i, unit: Wh}\nexport: {topic: i, unit: Wh}", "the same number")]
    [InlineData(Power + "\nstale: soon", "from 1s to 1d")]
    [InlineData(Power + "\nsetpoints: {relay: '{watts}'}", "{kw}, {w}")]
    [InlineData(Power + "\nsetpoints: {relay/+: json}", "no '+' or '#'")]
    [InlineData(Power + "\nsetpoints:\n  relay: {kw}", "in quotes")]
    [InlineData(Power + "\nusername: a\npassword_file: absent", "does not exist")]
    [InlineData(Power + "\nopenadr: {source: 'http://vtn.invalid', secret_file: site.yaml}", "in the clear")]
    public void Mistake_is_named_with_its_line(string lines, string words)
    {
        var error = Assert.Throws<BadInputException>(() => Load($"broker: 127.0.0.1\n{lines}"));

        Assert.Contains(words, error.Message);
        Assert.NotNull(error.Line);
    }

    [Theory]
    [InlineData("90S", 90)]
    [InlineData(".5m", 30)]
    [InlineData("1.2s", 2)]
    [InlineData("1h30m", 5400)]
    [InlineData("5 minutes", 300)]
    public void Time_is_written_as_in_a_scenario_and_rounded_up(string text, int seconds) =>
        Assert.Equal(seconds, Load($"broker: 127.0.0.1\n{Power}\nstale: {text}").Stale.TotalSeconds);

    [Fact]
    public void Topics_keep_their_letter_case_where_keys_need_not()
    {
        var site = Load("Broker: 127.0.0.1\nPOWER: {Topic: Home/P, Unit: kw}\nSetPoints: {Home/Relay: json}");

        Assert.Equal(("Home/P", 1000m), (site.Sources[0].Topic, site.Sources[0].Scale));
        Assert.Equal("Home/Relay", site.SetPoints[0].Topic);
    }

    [Fact]
    public void Password_in_the_address_is_refused_and_not_repeated()
    {
        var error = Assert.Throws<BadInputException>(() => Load($"broker: mqtt://me:hunter2@127.0.0.1\n{Power}"));

        Assert.DoesNotContain("hunter2", error.Message);
    }

    [Fact]
    public void Sites_in_the_manual_load()
    {
        _scratch.Write("mqtt.password", "secret");
        _scratch.Write("vtn.secret", "secret");
        var page = File.ReadAllText(Path.Combine(Checkout.Root, "docs", "meters.md"));
        var sites = page.Split("```yaml\n").Skip(1).Select(block => block.Split("```")[0])
            .Where(block => block.Contains("broker:", StringComparison.Ordinal));

        Assert.Equal([2, 2, 2, 1], sites.Select(site => Load(site).Sources.Count));
    }

    private MeterSettings Load(string text) => MeterConfig.Load(_scratch.Write("site.yaml", text));
}
