using Exchange.Node.Configuration;
using Exchange.Node.Tenders;
using Exchange.Rules;
using Exchange.Simulator.Tenders;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;

namespace Exchange.Tests.Node;

public sealed class DealingConfigTests : IClassFixture<TestChain>, IDisposable
{
    private const string Least = """
        rpc: http://127.0.0.1:8545
        exchange: 0x5fbdb2315678afecb367f032d93f642f64180aa3
        key: home.json

        """;

    private const string Site = "\nsite: {url: 'http://127.0.0.1:7500', token: secret}";

    private readonly Scratch _scratch = new();
    private readonly TestChain _chain;

    public DealingConfigTests(TestChain chain)
    {
        _chain = chain;
        new KeyRing(_scratch.Folder).UnlockOrCreate("home");
    }

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("hedge: false")]
    [InlineData("hedge: true")]
    [InlineData("hedge: {share: 0.9, type: put, ask: 0.2, premium_per_kwh: 0.01, bid: 0.25, min_rating: 0.8}")]
    [InlineData("lots: true")]
    [InlineData("lots: {price: -0.01}")]
    [InlineData("quote: {price: 0.08, capacity_kw: 10}")]
    [InlineData("quote: {type: off-peak, price: 0.08, capacity_kw: 2.5, peak_price: 0.2}")]
    [InlineData("tender: true")]
    [InlineData("tender: {share: 0.3, lots: false, min_rating: 0.5}")]
    public void Part_is_written_as_in_a_scenario(string part)
    {
        var scenario = Play.Load($"participants: [{{name: home, {part}, devices: [{{type: load, kw: 1}}]}}]");

        Assert.Equivalent(TenderKeys.Of(scenario.Participants[0]), Load(part + Site).Options.Dealing?.Invoke(null!));
    }

    [Theory]
    [InlineData("hedge: true", "Add 'site'")]
    [InlineData("hedge: true\nclock: driven" + Site, "A driven node")]
    [InlineData("hedge: maybe" + Site, "true, false or settings")]
    [InlineData("hedge: {shar: 1}" + Site, "no setting 'shar'")]
    [InlineData("hedge: {share: 50}" + Site, "from 0 to 1")]
    [InlineData("hedge: {premium_per_kwh: 0.01}" + Site, "A forward has no premium")]
    [InlineData("quote: {price: 0.08}" + Site, "'capacity_kw' is missing")]
    [InlineData("quote: {price: -1, capacity_kw: 1}" + Site, "cannot be negative")]
    [InlineData("quote: {type: off-peak, price: 0.08, capacity_kw: 1, peak_price: 0.07}" + Site, "below the base")]
    [InlineData("tender: {from: []}" + Site, "names 0 generators")]
    [InlineData("tender: {from: [[gas]]}" + Site, "cannot hold that")]
    public void Mistake_is_named_with_its_line(string lines, string words)
    {
        var error = Assert.Throws<BadInputException>(() => Load(lines));

        Assert.Contains(words, error.Message);
        Assert.Equal(4, error.Line);
    }

    [Fact]
    public async Task Generators_are_found_in_the_registry_by_name()
    {
        await using var street = await Street.DeployAsync(_chain);
        DealerSettings Read(string names) => Load($"tender: {{from: {names}}}{Site}").Options.Dealing!(street.View);

        Assert.Equal([2, 0], Read("[home-2, home-0]").Tender!.Generators);
        Assert.Equal([2, 0, 1], Read("[home-2,home-0, home-1]").Tender!.Generators);
        Assert.Equal([1], Read("home-1").Tender!.Generators);
        var error = Assert.Throws<BadInputException>(() => Read("[home-1, gas]"));
        Assert.Contains("No member is named 'gas'", error.Message);
        Assert.Equal(4, error.Line);
    }

    private NodeConfig Load(string lines) => NodeConfig.Load(_scratch.Write("node.yaml", Least + lines));
}
