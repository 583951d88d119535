using System.Diagnostics;
using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;

namespace Exchange.Tests.Devnet.Chains;

public sealed class LocalChainTests
{
    /// <summary>Creation code that emits one empty log.</summary>
    private static readonly ContractCall s_logs = new(null, Hex.Decode("60006000a0"));

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("Anvil")]
    [InlineData("Hardhat")]
    public async Task A_saved_chain_resumes_with_its_balances_history_and_clock(string kind)
    {
        using var scratch = new Scratch();
        var options = new ChainOptions { Kind = Enum.Parse<ChainKind>(kind), StateFile = scratch.PathOf("chain.json") };
        var key = Key.FromLabel("saver");
        TransactionReceipt receipt;
        long time;
        await using (var first = await TestChain.StartAsync(options))
        {
            time = (await first.Client.LatestBlockAsync(Cancellation)).Time + 1_000_000;
            await first.Chain.AdvanceToAsync(time, Cancellation);
            receipt = await (await first.SenderAsync(key)).SendAsync(s_logs, Cancellation);
            await first.Chain.SaveAsync(options.StateFile, Cancellation);
        }

        await using var second = await TestChain.StartAsync(options);
        var next = await second.Chain.SenderFor(key).SendAsync(s_logs, Cancellation);

        Assert.Equal(receipt.Block + 1, next.Block);
        Assert.Equal(time, (await second.Client.LatestBlockAsync(Cancellation)).Time);
        var logs = second.Client.LogsAsync([receipt.Created!.Value], null, 0, next.Block, Cancellation);
        Assert.Equal(receipt.Transaction, Assert.Single(await logs.ToListAsync(Cancellation)).Transaction);
        Assert.Equal(s_logs.Data, (await second.Client.TransactionAsync(receipt.Transaction, Cancellation))!.Data);

        var price = await second.Client.GasPriceAsync(Cancellation);
        var account = KeySigner.AccountOf(key, 31337, second.Client.Web3.Client);
        var greedy = await SignedTransaction.SignAsync(
            account, 2, price, s_logs with { Gas = ContractCall.GasCap + 1 });
        await Assert.ThrowsAsync<ChainRefusedException>(() => second.Client.BroadcastAsync(greedy.Bytes, Cancellation));
    }

    [Fact]
    public async Task A_busy_port_is_named()
    {
        await using var first = await TestChain.StartAsync();
        var port = first.Client.Url.Port;

        var error = await Assert.ThrowsAsync<RefusedException>(() => TestChain.StartAsync(new() { Port = port }));

        Assert.StartsWith($"Port {port} is in use.", error.Message);
    }

    [Fact]
    public async Task A_damaged_state_file_is_named_and_kept()
    {
        using var scratch = new Scratch();
        var text = """{"format": 1, "kind": "anvil", "genesis_time": 1, "state": "0x1f8b"}""";
        var file = scratch.Write("chain.json", text);

        var error = await Assert.ThrowsAsync<BadInputException>(() => TestChain.StartAsync(new() { StateFile = file }));

        Assert.Equal(file, error.File);
        Assert.Equal(text, await File.ReadAllTextAsync(file, Cancellation));
    }

    [Fact]
    public async Task No_process_outlives_the_chain()
    {
        var chain = await TestChain.StartAsync();

        await chain.DisposeAsync();

        Assert.Throws<ArgumentException>(() => Process.GetProcessById(chain.Chain.ProcessId));
    }

    [Fact]
    public async Task An_external_chain_that_mines_only_on_demand_still_reaches_a_time()
    {
        await using var host = await TestChain.StartAsync();
        await host.ControlAsync("anvil_removeBlockTimestampInterval");
        await using var chain = await ExternalChain.ConnectAsync(host.Client.Url, Cancellation);
        var account = Key.Generate().Address;
        await chain.FundAsync([account], Cancellation);
        var time = (await chain.Client.LatestBlockAsync(Cancellation)).Time + 1;

        await chain.AdvanceToAsync(time, Cancellation);

        Assert.True((await chain.Client.LatestBlockAsync(Cancellation)).Time >= time);
        Assert.True(await chain.Client.BalanceAsync(account, Cancellation) > 0);
    }
}
