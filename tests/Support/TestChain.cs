using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;

namespace Exchange.Tests.Support;

/// <summary>A real Anvil. Use it as a class fixture, or start one in a test that disturbs the chain.</summary>
public sealed class TestChain : IAsyncLifetime
{
    internal LocalChain Chain { get; private set; } = null!;

    internal ChainClient Client => Chain.Client;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    internal static async Task<TestChain> StartAsync(ChainOptions? options = null) =>
        new() { Chain = await LocalChain.StartAsync(options ?? new ChainOptions(), Cancellation) };

    public async ValueTask InitializeAsync() => Chain = await LocalChain.StartAsync(new ChainOptions(), Cancellation);

    public ValueTask DisposeAsync() => Chain.DisposeAsync();

    /// <summary>An account with coin for gas: the given key's, or a new one.</summary>
    internal async Task<TransactionSender> SenderAsync(Key? key = null, SenderOptions? options = null)
    {
        key ??= Key.Generate();
        await Chain.FundAsync([key.Address], Cancellation);
        return new TransactionSender(Client, key, options ?? Chain.Sending);
    }

    /// <summary>Makes one of the chain's test-only calls.</summary>
    internal Task ControlAsync(string method, params object[] parameters) =>
        Client.RequestAsync(method, parameters, Cancellation);
}
