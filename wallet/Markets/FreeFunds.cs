using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Wallet.Markets;

/// <summary>The part of an account that nothing can still claim, in either version. It is never negative.</summary>
internal static class FreeFunds
{
    /// <summary>What a member can spend on collateral and premiums. Version 1 holds nothing back.</summary>
    public static async Task<Money> FreeAsync(
        this MarketContracts market, int participant, CancellationToken cancellation)
    {
        var account = await market.Exchange.AccountAsync(participant, cancellation);
        var free = market.Rules.Version == 1 || !account.Open
            ? account.Balance
            : await market.Exchange.FreeFundsAsync(participant, cancellation);
        return Money.Max(Money.Zero, Money.Min(account.Balance, free ?? Money.Zero));
    }

    /// <summary>The house account that a key draws on. A first operator that has handed over has none.</summary>
    public static Address? HouseOf(this MarketContracts market, Address key) =>
        key == market.Operator ? market.OperatorHouse
        : key == market.OperatorHouse ? null
        : key;

    /// <summary>What the account of the operator or a supplier holds, and how much of that it can withdraw.</summary>
    public static async Task<(Money Balance, Money Free)> HouseFundsAsync(
        this MarketContracts market, Address house, CancellationToken cancellation)
    {
        var balance = await market.Exchange.HouseBalanceAsync(house, cancellation);
        var free = market.Rules.Version == 1
            ? balance - await market.Exchange.DebtsAsync(cancellation)
            : await market.Exchange.FreeHouseFundsAsync(house, cancellation);
        return (balance, Money.Max(Money.Zero, free));
    }
}
