using Exchange.Bindings;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;
using Nethereum.Web3;
using Nethereum.Web3.Accounts;

namespace Exchange.Tests.Wallet;

public sealed class KeySignerTests(TestChain chain) : IClassFixture<TestChain>
{
    private const long ChainId = 31337;

    /// <summary>What RLP writes before 32 bytes.</summary>
    private const byte WholeWord = 0xa0;

    private static readonly Key s_key = Key.FromLabel("signer");

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Transactions_have_the_bytes_that_Nethereum_s_own_signer_gives()
    {
        var ours = KeySigner.AccountOf(s_key, ChainId, chain.Client.Web3.Client);
        var theirs = new Web3(new Account(s_key.Export(), ChainId), chain.Client.Web3.Client)
            .TransactionManager.Account;
        var leadingZeros = 0;

        // One signature in 128 or so has an r or s that starts with a zero byte, which RLP must drop.
        for (var nonce = 0; nonce < 300; nonce++)
        {
            var call = new ContractCall(nonce % 2 == 0 ? null : s_key.Address, new byte[nonce % 3])
            {
                Gas = 60_000,
                Value = nonce % 5 * 64,
            };
            var price = new GasPrice(128, nonce % 7);
            var signed = await SignedTransaction.SignAsync(ours, nonce, price, call);
            Assert.Equal((await SignedTransaction.SignAsync(theirs, nonce, price, call)).Bytes, signed.Bytes);
            leadingZeros += signed.Bytes[^33] != WholeWord || signed.Bytes[^66] != WholeWord ? 1 : 0;
        }

        Assert.NotEqual(0, leadingZeros);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_account_sends_through_Web3_like_any_other(bool legacy)
    {
        var payee = Key.Generate().Address;
        await chain.Chain.FundAsync([s_key.Address], Cancellation);
        var web3 = new Web3(KeySigner.AccountOf(s_key, ChainId, chain.Client.Web3.Client), chain.Client.Web3.Client);
        web3.TransactionManager.UseLegacyAsDefault = legacy;

        await web3.TransactionManager.SendTransactionAndWaitForReceiptAsync(
            new() { From = $"{s_key.Address}", To = $"{payee}", Value = new(7) }, Cancellation);

        Assert.Equal(7, await chain.Client.BalanceAsync(payee, Cancellation));
    }
}
