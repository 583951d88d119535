using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Tests.Wallet;

public sealed class StatementTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Entries_of_every_kind_add_up_to_the_balance_in_the_contract()
    {
        using var session = await (await BusyMarket.PlayAsync(chain.Chain)).ConnectAsync();
        HashSet<EntryKind> kinds = [];

        foreach (var participant in new[] { BusyMarket.Bakery, BusyMarket.Home, BusyMarket.Clinic })
        {
            var entries = await Statement.ReadAsync(session, participant, Cancellation);
            var account = await session.Contracts.Exchange.AccountAsync(participant, Cancellation);
            Assert.Equal(account.Balance.Amount, entries.Sum(entry => entry.Amount.Amount));
            kinds.UnionWith(entries.Select(entry => entry.Kind));
        }

        // This market does not share.
        Assert.Equal(Enum.GetValues<EntryKind>().Except([EntryKind.Shared]), kinds.Order());
    }

    [Fact]
    public async Task A_rating_counts_trades_and_the_share_of_sales_delivered()
    {
        using var session = await (await BusyMarket.PlayAsync(chain.Chain)).ConnectAsync();

        var ratings = await Ratings.ReadAsync(session, Cancellation);

        Assert.Equal(new Rating(Trades: 5, Promised: new(2950), Delivered: new(2450)), ratings[BusyMarket.Bakery]);
        Assert.Equal(0.8305m, ratings[BusyMarket.Bakery].Share);
        Assert.Null(ratings[BusyMarket.Home].Share);
    }

    [Theory]
    [InlineData("1,5", "not a number")]
    [InlineData("5 EUR", "not a number")]
    [InlineData("-1", "out of range")]
    [InlineData("99999999999999999999", "out of range")]
    [InlineData("0.0000000001", "too fine")]
    public void An_amount_is_never_misread_or_rounded(string typed, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Amounts.ParseMoney(typed, "amount")).Cause);
}
