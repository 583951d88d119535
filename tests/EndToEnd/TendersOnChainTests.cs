using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public sealed class TendersOnChainTests
{
    [Fact]
    public async Task Nodes_in_their_own_processes_write_the_same_messages_and_bills_as_a_simulation()
    {
        using var scratch = new Scratch();
        var scenario = scratch.Write("town.yaml", """
            start: 2026-06-01T23:00
            duration: 2h
            slot: 1h
            tariff: {import: 0.30, export: 0.08}
            participants:
              - {name: shop, tender: {share: 0.5}, hedge: {share: 0.8, min_rating: 0.9}, devices: [{type: load, kw: 4}]}
              - {name: gas, quote: {price: 0.1, capacity_kw: 5}, devices: [{type: power-station, kw: 5}]}
              - {name: wind, lots: true, hedge: true, devices: [{type: generator, kw: [3, 1]}]}
            """);

        (await Tool.RunAsync(scratch.Folder, ["simulate", scenario, "--out=a", "--trace", "--json"])).Json();
        (await Tool.RunAsync(scratch.Folder, ["run", scenario, "--processes", "--out=b", "--trace", "--json"])).Json();

        string Read(string file) => File.ReadAllText(scratch.PathOf(file));
        Assert.Equal(Read("a/messages.csv"), Read("b/messages.csv"));
        Assert.Equal(Read("a/bills.csv"), Read("b/bills.csv"));
        Assert.Contains("2026-06-01T23:00:00Z,gas,shop,confirm,day-ahead,2,0.1,", Read("b/messages.csv"));
        Assert.Contains("gas,shop,confirm,return", Read("b/messages.csv"));
    }
}
