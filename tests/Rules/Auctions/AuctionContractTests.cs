using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Rules.Auctions;

public class AuctionContractTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Mechanism.Uniform)]
    [InlineData(Mechanism.PayAsAsk)]
    [InlineData(Mechanism.Pool)]
    public async Task Contract_accepts_the_solution_of_the_rules_and_pays_the_same(Mechanism mechanism)
    {
        var address = await AuctionContract.DeployAsync(await chain.SenderAsync(), mechanism, Cancellation);

        await Assert.AllAsync(Enumerable.Range(0, 250), async seed =>
        {
            var market = RandomMarket.From(seed, mechanism);
            var clearing = market.Clear();

            var verdict = await JudgeAsync(address, market, clearing.FillsByRound());

            Assert.Equal(clearing.Filled, verdict.Filled);
            Assert.Equal(clearing.Paid, verdict.Paid);
            Assert.Equal(clearing.Zones, verdict.Zones);
            Assert.Equal(clearing.Fees, verdict.Fees);
        });
    }

    [Theory]
    [InlineData(Mechanism.Uniform, 500)]
    [InlineData(Mechanism.PayAsAsk, 80)]
    [InlineData(Mechanism.Pool, 80)]
    public async Task Contract_refuses_a_balanced_solution_that_is_one_watt_hour_off(Mechanism mechanism, int markets)
    {
        var address = await AuctionContract.DeployAsync(await chain.SenderAsync(), mechanism, Cancellation);

        await Assert.AllAsync(Enumerable.Range(0, markets), async seed =>
        {
            var market = RandomMarket.From(seed, mechanism, steps: 12, prices: 1);
            var fills = market.Clear().FillsByRound();
            Nudge(market.Book, fills, new Random(seed));

            var refusal = await Assert.ThrowsAsync<RevertedException>(() => JudgeAsync(address, market, fills));

            Assert.NotNull(refusal.Arguments);
        });
    }

    [Fact]
    public async Task Contract_accepts_the_solution_to_a_book_that_had_to_be_narrowed()
    {
        var address = await AuctionContract.DeployAsync(await chain.SenderAsync(), Mechanism.Uniform, Cancellation);

        await Assert.AllAsync(Enumerable.Range(0, 3), async seed =>
        {
            var market = RandomMarket.From(seed, Mechanism.Uniform, steps: 7000, prices: 20_000, emergencies: false);
            var clearing = market.Clear();

            var verdict = await JudgeAsync(address, market, clearing.FillsByRound());

            Assert.Equal(clearing.Zones, verdict.Zones);
        });
    }

    /// <summary>Changes two fills of one round so that it still balances, within the steps' sizes if it can.</summary>
    private static void Nudge(Book book, Energy[] fills, Random random)
    {
        var rounds = Round.Of(book);
        for (var attempt = 0; attempt < 1000; attempt++)
        {
            var (round, a, b) = (random.Next(rounds.Count), random.Next(book.Count), random.Next(book.Count));
            var first = new Energy((2 * random.Next(2)) - 1);
            var second = book.Entries[a].Step.Buys == book.Entries[b].Step.Buys ? -first : first;
            bool Fits(int step, Energy change) => rounds[round].Admits(book.Entries[step])
                && fills[(round * book.Count) + step] + change is var fill
                && fill >= Energy.Zero
                && fill <= book.Entries[step].Step.Energy;

            if (a != b && Fits(a, first) && Fits(b, second))
            {
                fills[(round * book.Count) + a] += first;
                fills[(round * book.Count) + b] += second;
                return;
            }
        }

        fills[0] += new Energy(1);
    }

    private Task<AuctionVerdict> JudgeAsync(Address address, RandomMarket market, Energy[] fills)
    {
        var contract = new AuctionContract(chain.Client, address, market.Rules, market.Zones);
        var check = contract.Check(market.Book, market.Links, market.Slot, market.PoolPrice, Clearing.Encode(fills));
        return contract.JudgeAsync(check, Cancellation);
    }
}
