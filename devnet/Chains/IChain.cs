using Exchange.Bindings;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;

namespace Exchange.Devnet.Chains;

/// <summary>A chain to run a market on: one that this process started, or one that was already there.</summary>
internal interface IChain : IAsyncDisposable
{
    ChainClient Client { get; }

    /// <summary>The way of sending that suits it.</summary>
    SenderOptions Sending { get; }

    /// <summary>Whether block time moves on request, so that a slot takes no longer than its work.</summary>
    bool ControlsTime { get; }

    /// <summary>Returns once the latest block's time, in Unix seconds, is at least <paramref name="time"/>.</summary>
    Task AdvanceToAsync(long time, CancellationToken cancellation);

    /// <summary>Gives accounts the coin to pay for gas.</summary>
    Task FundAsync(IEnumerable<Address> accounts, CancellationToken cancellation);
}

internal static class ChainSenders
{
    public static TransactionSender SenderFor(this IChain chain, Key key) => new(chain.Client, key, chain.Sending);
}
