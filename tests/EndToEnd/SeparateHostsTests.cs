using System.Net;
using Exchange.Devnet.Chains;
using Exchange.Node.Sites;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Tests.Node;
using Exchange.Tests.Support;
using static Exchange.Tests.Node.Street;

namespace Exchange.Tests.EndToEnd;

/// <summary>
/// Five <c>node start</c> processes, each in a network namespace. Member 0 has 4 kWh to spare in each slot and the
/// others each lack one; 0, 1 and 2 are clearers.
/// </summary>
public sealed class SeparateHostsTests : IAsyncDisposable
{
    private const string Token = "known to node and site";

    private static readonly int[] s_all = [0, 1, 2, 3, 4];

    private readonly Scratch _scratch = new();
    private readonly List<ChildProcess> _nodes = [];
    private readonly ListLog[] _logs = [.. s_all.Select(_ => new ListLog())];

    public async ValueTask DisposeAsync()
    {
        await StopNodesAsync();
        _scratch.Dispose();
    }

    [Fact]
    public async Task Five_nodes_trade_over_tls_through_a_partition_and_its_healing()
    {
        await using var network = await PrivateNetwork.CreateAsync(s_all.Length);
        await using var chain = await TestChain.StartAsync();
        await using var street = await Street.DeployAsync(
            chain, plan => plan with { Clearers = [0, 1, 2], Schedule = plan.Schedule with { TurnLength = 4 } }, 5);
        var sites = new SiteService(
            member => (new TestSite(member, member == 0 ? -4000 : 1000, street.Contracts.Domain), Token));
        await using var server = await GrpcServer.StartAsync(
            new IPEndPoint(IPAddress.Loopback, 0), null, [HostedService.Of(sites)], Cancellation);
        await street.Market.WriteFolderAsync(_scratch.PathOf(".exchange"));
        StartNodes(network, network.Offer(chain.Client.Url), network.Offer(server.Url), street);
        var times = street.Times;

        await ReceiptsAsync(slot: 0, clearer: 0, s_all);
        await ClearedAsync(slot: 0, turn: 0, clearer: 0, s_all);
        Assert.All(s_all, member => Assert.StartsWith("https://192.0.2.", street.View.MemberAt(member)!.Url));

        // Those who cannot reach the clearer post their orders, and nobody loses a trade.
        await network.SetApartAsync([0, 1], [2, 3, 4], true);
        await SettledAsync(slot: 0, s_all);
        await ReceiptsAsync(slot: 1, clearer: 1, 0, 1);
        await PostedAsync(slot: 1, 2, 3, 4);
        await ClearedAsync(slot: 1, turn: 0, clearer: 1, s_all);

        // A clearer that is cut off from the chain too is replaced, and only its own order is missing.
        await network.SetPluggedAsync(2, false);
        await SettledAsync(slot: 1, 0, 1, 3, 4);
        await PostedAsync(slot: 2, 0, 1, 3, 4);
        await ClearedAsync(slot: 2, turn: 1, clearer: 0, 0, 1, 3, 4);

        await network.SetPluggedAsync(2, true);
        await network.SetApartAsync([0, 1], [2, 3, 4], false);
        await SettledAsync(slot: 2, s_all);
        await ReceiptsAsync(slot: 3, clearer: 0, s_all);
        await ClearedAsync(slot: 3, turn: 0, clearer: 0, s_all);
        await SettledAsync(slot: 3, s_all);
        await StopNodesAsync();

        var audit = (await Tool.RunAsync(_scratch.Folder, "audit", "--json")).Json();
        Assert.Equal((true, 4), ((bool)audit["ok"]!, (int)audit["slots"]!));
        Assert.Empty(street.View.PostedOrders(new Slot(3)));

        // Peers trade at 0.19, and at 0.08 while the seller has one to spare. The supplier asks 0.30.
        Assert.Equal([0.87m, 0.65m], [(decimal)audit["bills"]!["home-2"]!, (decimal)audit["bills"]!["home-4"]!]);

        Task ReceiptsAsync(int slot, int clearer, params int[] members) => UntilAsync(
            () => members.All(member => _logs[member].Count($"Slot {slot}: clearer {clearer} gave a receipt") > 0));

        async Task PostedAsync(int slot, params int[] members)
        {
            await street.AdvanceToAsync(times.Gate(new Slot(slot)) - 1);
            await UntilAsync(() => members.All(member => street.View.PostedOrder(member, new(slot)) is not null));
        }

        async Task ClearedAsync(int slot, int turn, int clearer, params int[] traders)
        {
            await street.AdvanceToAsync(times.TurnStart(new Slot(slot), turn));
            await UntilAsync(() => street.View.IsFinal(new Slot(slot)));
            var outcome = street.View.OutcomeOf(new Slot(slot))!;
            Assert.Equal(clearer, outcome.Clearer);
            Assert.Equal(traders, s_all.Where(member => outcome.AwardOf(member) != default));
        }

        async Task SettledAsync(int slot, params int[] members)
        {
            await street.AdvanceToAsync(times.End(new Slot(slot)) + 60);
            await UntilAsync(() => members.All(member => street.View.DueOf(member) == new Slot(slot + 1)));
        }

        Task UntilAsync(Func<bool> condition) => Eventually.HoldsAsync(async () =>
        {
            Assert.All(_nodes, node => Assert.False(node.Exited.IsCompleted, node.LastOutput));
            await street.Follower.RefreshAsync(TimeSpan.FromMilliseconds(100), Cancellation);
            return condition();
        });
    }

    private void StartNodes(PrivateNetwork network, string rpc, string site, Street street)
    {
        foreach (var member in s_all)
        {
            var file = _scratch.Write($"{member}/node.yaml", $$"""
                rpc: {{rpc}}
                exchange: {{street.Contracts.Exchange.Address}}
                key: ../.exchange/keys/home-{{member}}.json
                listen: {{PrivateNetwork.AddressOf(member)}}:7400
                site: {url: "{{site}}", token: {{Token}}}
                """);
            var start = network.On(member, Tool.Describe(_scratch.Folder, "node", "start", "--config", file));
            _nodes.Add(new ChildProcess(start, _logs[member].Lines.Enqueue));
        }
    }

    private Task StopNodesAsync() => Task.WhenAll(_nodes.Select(node => node.DisposeAsync().AsTask()));
}
