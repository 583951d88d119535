using Exchange.Node.Configuration;
using Exchange.Node.Sites;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Tests.Support;
using NodaTime;

namespace Exchange.Tests.Node;

public sealed class ChargedNodeTests(TestChain chain) : IClassFixture<TestChain>
{
    [Fact]
    public async Task Node_bids_what_a_peer_saves_it_in_charges_on_top_of_the_import_price()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("node.yaml", "tariff: {charges: [{name: network, per_kwh: 0.08, peers: 0.03}]}");
        var tariff = NodeConfig.LoadTariff(file, DateTimeZone.Utc).Charges;
        await using var street = await Street.DeployAsync(chain);
        street.Adjust = (participant, options) => participant == 1 ? options with { Tariff = tariff } : options;
        await street.StartAsync();

        var outcome = await street.PlayAsync(0);

        Assert.Equal([0.08m, 0.35m, 0.30m], outcome.Lines.Select(line => line.Step.Price.PerKilowattHour));
    }

    [Fact]
    public void Site_in_another_process_passes_on_what_its_charges_make_a_trade_worth()
    {
        var outlook = new Outlook { Peers = new PeerTerms(new Price(-50_000), IsNetMetered: true) };

        Assert.Equal(outlook.Peers, outlook.ToWire().FromWire().Peers);
    }
}
