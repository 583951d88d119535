using Exchange.Tests.Support;

namespace Exchange.Tests.Rules.Accounts;

public class LedgerContractTests(TestChain chain) : IClassFixture<TestChain>
{
    [Fact]
    public async Task Ledger_and_contracts_keep_the_same_balances_whatever_members_do()
    {
        HashSet<string> seen = [];
        for (var seed = 1; seed <= 4; seed++)
        {
            TestContext.Current.TestOutputHelper?.WriteLine($"Seed {seed}");
            var twins = await TwinMarkets.DeployAsync(chain.Chain, seed);
            for (var slot = 0; slot < 14; slot++)
            {
                await twins.PlaySlotAsync();
            }

            seen.UnionWith(twins.Seen);
        }

        Assert.Equal(
            [
                "Accepted", "Crossed", "Malformed", "Unfunded",
                "answered", "answered early", "recorded", "refused", "stopped",
            ],
            seen.Order(StringComparer.Ordinal));
    }
}
