using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>Moves the account of the operator or a supplier, once no member can earn from it any more.</summary>
internal static class HouseMove
{
    /// <returns>All that has been moved, and the balances in the new market and in the old.</returns>
    public static async Task<(Money Moved, Money Deposit, Money Left)> RunAsync(
        MarketSession old, MarketSession copy, Key key, CancellationToken cancellation)
    {
        await RequireFreeAsync(old, key, cancellation);
        var house = key.Address;
        var (balance, free) = await old.Contracts.HouseFundsAsync(house, cancellation);
        if (balance < Money.Zero)
        {
            throw new RefusedException(
                $"The account owes the old market {old.Show(-balance)}, which members have earned. Pay it with "
                + $"`exchange wallet operator house deposit {-balance} --exchange {old.Deployment.Exchange}`.");
        }

        if (free > Money.Zero)
        {
            await HouseCommand.WithdrawAsync(old, key, house, free, cancellation);
        }

        // What was withdrawn before the last slot settled was ordinary earnings.
        var since = copy.Contracts.FirstBlock;
        var before = await old.History.EventsOfAsync(old.Contracts.Exchange, since, cancellation);
        var after = await copy.History.EventsOfAsync(copy.Contracts.Exchange, since, cancellation);
        var transfers = new Transfers(
            before.Skip(before.FindLastIndex(happened => happened is Settled) + 1)
                .OfType<HouseWithdrawn>().Where(paid => paid.House == house).Select(paid => paid.Amount),
            after.OfType<HouseDeposited>().Where(paid => paid.House == house).Select(paid => paid.Amount));
        foreach (var amount in transfers.Outstanding)
        {
            await HouseCommand.DepositAsync(copy, key, house, amount, cancellation);
        }

        return (transfers.Total, await copy.Contracts.Exchange.HouseBalanceAsync(house, cancellation), balance - free);
    }

    private static async Task RequireFreeAsync(MarketSession old, Key key, CancellationToken cancellation)
    {
        var tariffs = await old.Contracts.Registry.TariffsAsync(cancellation);
        if (key.Address != old.Contracts.Operator && tariffs.All(tariff => tariff.Supplier != key.Address))
        {
            throw new RefusedException($"The key {key.Address} has no account to move. Name another with --as.");
        }

        var accounts = await old.Contracts.Exchange.AccountsAsync(Enumerable.Range(0, old.Members.Count), cancellation);
        List<string> staying = [.. old.Names.Where((_, number) => accounts[number] is { Open: true, HasLeft: false })];
        if (staying.Count > 0)
        {
            throw new RefusedException(
                $"This account pays what members earn in the old market, which still has {Names.Some(staying)}. "
                + "Repeat this once they have moved.");
        }
    }
}
