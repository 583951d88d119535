using System.Numerics;
using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;
using Nethereum.Hex.HexTypes;

namespace Exchange.Tests.Wallet;

/// <summary>Each test pays one wei at a time, so the payee's balance counts the calls that took effect.</summary>
public sealed class TransactionSenderTests : IAsyncLifetime
{
    private static readonly SenderOptions s_watchful = new() { CheckAfter = TimeSpan.FromMilliseconds(50) };
    private static readonly Key s_key = Key.FromLabel("payer");
    private static readonly Address s_payee = Key.FromLabel("payee").Address;
    private static readonly ContractCall s_payment = ContractCall.Transfer(s_payee, 1);

    private TestChain _chain = null!;
    private TransactionSender _sender = null!;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        _chain = await TestChain.StartAsync();
        _sender = await _chain.SenderAsync(s_key, s_watchful);
    }

    public ValueTask DisposeAsync() => _chain.DisposeAsync();

    [Fact]
    public async Task Calls_sent_at_once_each_take_effect_once()
    {
        await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => PayAsync()));

        Assert.Equal(20, await PaidAsync());
        Assert.Equal(20 * 21_000, _sender.GasUsed);
    }

    [Fact]
    public async Task A_rejected_send_does_not_use_up_its_nonce()
    {
        var tooMuch = ContractCall.Transfer(s_payee, BigInteger.Pow(10, 30)) with { Gas = 21_000 };

        var error = await Assert.ThrowsAsync<RefusedException>(() => _sender.SendAsync(tooMuch, Cancellation));
        await PayAsync();

        Assert.Contains("cannot pay for gas", error.Message);
        Assert.Equal(1, await _chain.Client.NonceAsync(s_key.Address, pending: false, Cancellation));
    }

    [Fact]
    public async Task Two_programs_can_share_a_key()
    {
        var other = new TransactionSender(_chain.Client, s_key, s_watchful);

        for (var round = 0; round < 5; round++)
        {
            await Task.WhenAll(PayAsync(), other.SendAsync(ContractCall.Transfer(s_payee, 100), Cancellation));
        }

        Assert.Equal(505, await PaidAsync());
    }

    [Fact]
    public async Task A_dropped_transaction_is_sent_again()
    {
        await _chain.ControlAsync("evm_setAutomine", false);
        var payment = PayAsync();
        await PooledAsync();

        await _chain.ControlAsync("anvil_dropAllTransactions");
        await PooledAsync();
        await _chain.ControlAsync("evm_mine");

        await payment;
        Assert.Equal(1, await PaidAsync());
    }

    [Fact]
    public async Task A_transaction_stuck_below_the_base_fee_is_replaced()
    {
        await _chain.ControlAsync("evm_setAutomine", false);
        var payment = PayAsync();
        await PooledAsync();

        await Eventually.HoldsAsync(async () =>
        {
            await _chain.ControlAsync("anvil_setNextBlockBaseFeePerGas", new HexBigInteger(500_000_000_000));
            await _chain.ControlAsync("evm_mine");
            return payment.IsCompleted;
        });

        await payment;
        Assert.Equal(1, await PaidAsync());
    }

    [Fact]
    public async Task What_a_reorganisation_undid_is_sent_again_before_the_next_call()
    {
        await PayAsync();
        await PayAsync();
        await _chain.ControlAsync("anvil_rollback", 2);
        Assert.Equal(0, await PaidAsync());

        await PayAsync();

        Assert.Equal(3, await PaidAsync());
    }

    [Fact]
    public async Task A_nonce_gap_that_others_left_is_filled()
    {
        await _chain.ControlAsync("anvil_setNonce", s_key.Address, "0x3");
        await PayAsync();
        await _chain.ControlAsync("anvil_rollback", 1);
        await _chain.ControlAsync("anvil_setNonce", s_key.Address, "0x0");

        await PayAsync();

        Assert.Equal(2, await PaidAsync());
        Assert.Equal(5, await _chain.Client.NonceAsync(s_key.Address, pending: false, Cancellation));
    }

    [Fact]
    public async Task A_call_outlasts_a_restart_of_the_chain()
    {
        using var scratch = new Scratch();
        var options = new ChainOptions { Port = _chain.Client.Url.Port, StateFile = scratch.PathOf("chain.json") };
        using var patient = new ChainClient(_chain.Client.Url, TimeSpan.FromMinutes(2));
        await _chain.Chain.SaveAsync(options.StateFile, Cancellation);
        await _chain.DisposeAsync();

        // Until the state is loaded the payer has no coin, so the outage is ended by a read.
        var read = patient.ChainIdAsync(Cancellation).AsTask();
        _chain = await TestChain.StartAsync(options);
        await new TransactionSender(patient, s_key).SendAsync(s_payment, Cancellation);

        Assert.Equal(31337, await read);
        Assert.Equal(1, await PaidAsync());
    }

    [Fact]
    public async Task A_dead_chain_gets_one_clear_message()
    {
        using var impatient = new ChainClient(new Uri(_chain.Client.Url, "/secret-access-key"), TimeSpan.Zero);
        await _chain.DisposeAsync();

        var error = await Assert.ThrowsAsync<ChainUnreachableException>(() => impatient.BlockNumberAsync(Cancellation));

        Assert.Contains("does not answer", error.Message);
        Assert.DoesNotContain("secret", error.Message);
    }

    [Fact]
    public async Task A_call_beyond_the_gas_cap_is_never_sent()
    {
        var greedy = s_payment with { Gas = ContractCall.GasCap + 1 };

        var error = await Assert.ThrowsAsync<RefusedException>(() => _sender.SendAsync(greedy, Cancellation));

        Assert.Contains("16,777,216", error.Message);
    }

    private Task<TransactionReceipt> PayAsync() => _sender.SendAsync(s_payment, Cancellation);

    private Task<BigInteger> PaidAsync() => _chain.Client.BalanceAsync(s_payee, Cancellation);

    private Task PooledAsync() =>
        Eventually.HoldsAsync(
            async () => await _chain.Client.NonceAsync(s_key.Address, pending: true, Cancellation) == 1);
}
