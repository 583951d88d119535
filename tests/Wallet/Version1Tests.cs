using Exchange.Rules;
using Exchange.Tests.Node;
using Exchange.Tests.Support;

namespace Exchange.Tests.Wallet;

/// <summary>Nodes, wallet and audit on the released bytecode of version 1.</summary>
public sealed class Version1Tests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private readonly TestWallet _wallet = new();

    public void Dispose() => _wallet.Dispose();

    [Fact]
    public async Task Nodes_wallet_and_audit_serve_a_pilot_under_its_own_rules()
    {
        await using var street = await Street.DeployAsync(chain, version: 1);
        await street.Market.WriteFolderAsync(_wallet.Folder.Root);
        await street.StartAsync();

        // Version 2 would price the seller's collateral at the 0.50 that is announced for the slot of delivery.
        await _wallet.JsonAsync("operator tariff standard --import 0.5 --from 1");
        var offer = await _wallet.JsonAsync("forward offer sell --kw 1 --price 0.15 --from 1 --for 1h --as home-0");
        var forward = await _wallet.JsonAsync("forward accept home-0/1 --as home-1");
        await _wallet.JsonAsync("withdraw 10 --as home-2");
        await street.Follower.SyncAsync(Street.Cancellation);
        await street.PlayAsync(0);
        await street.PlayAsync(1);
        await _wallet.JsonAsync("operator house withdraw 5");
        string[] views = ["balance --as home-2", "statement --as home-1", "slot 1", "participants", "market"];
        var shown = await Task.WhenAll(views.Select(view => _wallet.RunAsync($"{view} --json")));

        Assert.Equal((0.3m, 0.3m), ((decimal)offer["collateral"]!, (decimal)forward["seller_locked"]!));
        Assert.Equal([-0.82m, 0.34m, 0.48m], await _wallet.AuditedBillsAsync());
        Assert.Equal(89.52m, (decimal)shown[0].Json()["free"]!);
        Assert.Equal(99.66m, (decimal)shown[1].Json()["closing"]!);
        Assert.Equal(1, (int)shown[^1].Json()["version"]!);
        Assert.All(shown, view => Assert.Matches("^warning: .*known faults.*wallet operator upgrade", view.Error));
        Assert.All(shown, view => Assert.NotNull(view.Json()));
    }

    [Fact]
    public async Task Commands_of_version_2_say_so_and_send_nothing()
    {
        var market = await TestMarket.DeployAsync(chain.Chain, [new Participant("bakery")], version: 1);
        await market.WriteFolderAsync(_wallet.Folder.Root);
        var block = await chain.Client.BlockNumberAsync(Street.Cancellation);
        string[] commands = ["expel bakery", "hand-over bakery", "take-over", "outage hill --from now"];

        var errors = await Task.WhenAll(commands.Select(command => _wallet.FailureAsync(2, $"operator {command}")));

        Assert.All(errors, error => Assert.Contains("error: It takes version 2 of the contracts to", error));
        Assert.Equal(block, await chain.Client.BlockNumberAsync(Street.Cancellation));
    }
}
