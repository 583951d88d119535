using Exchange.Node.Control;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Files;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Node;

public sealed class VoidOrderTests(TestChain chain) : IClassFixture<TestChain>
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Void_order_names_its_true_cause_in_the_wallet_and_in_the_log(int version)
    {
        using var scratch = new Scratch();
        var log = new ListLog();
        await using var street = await Street.DeployAsync(chain, members: 5, version: version);
        var (market, exchange) = (street.Market, street.Contracts.Exchange);
        await market.WriteFolderAsync(scratch.PathOf(ExchangeFolder.Default));
        street.Adjust = (_, options) => options with { Log = log };
        await street.StartAsync();

        // 1 bids beyond its deposit, 2 never reports, 3 reports after the gate, and 4 has left.
        await market.SendAsync(Owner(4), exchange.Leave(4));
        await market.SettleAsync(0, [.. new[] { 0, 1, 4 }.Select(member => market.Reading(member, 0, default))]);
        await street.AdvanceToAsync(street.Times.Start(new Slot(2)));
        await market.SendAsync(
            OperatorKey,
            Enumerable.Range(1, 4).Select(member => street.Contracts.Clearing.PostOrder(
                market.Order(member, 2, Buy(member == 1 ? 1_000_000 : 1000, 0.30m)))));
        await street.AdvanceToAsync(street.Times.Gate(new Slot(2)));
        await market.SendAsync(OperatorKey, exchange.Settle(default, [market.Reading(3, 0, default)]));
        await street.Follower.SyncAsync(Street.Cancellation);
        await street.ClearAsync(2);
        await market.SendAsync(OperatorKey, exchange.Settle(default, [market.Reading(2, 0, default)]));
        await street.StepAsync(SlotStep.Learn, 2);
        await street.StepAsync(SlotStep.Learn, 2);

        var slot = (await Tool.RunAsync(scratch.Folder, "wallet", "slot", "2", "--json")).Json();
        Assert.Equal(version, street.Contracts.Rules.Version);
        Assert.Equal(
            [
                "An order of home-1 was void: the deposit did not cover it.",
                "An order of home-2 was void: earlier readings had not been settled.",
                "An order of home-3 was void: earlier readings had not been settled.",
                "An order of home-4 was void: the account was not open in that slot.",
            ],
            slot["void_orders"]!.AsArray().Select(cause => (string?)cause));
        Assert.Equal(1, log.Count("Slot 2: An order of home-2 was void: earlier readings had not been settled."));
    }
}
