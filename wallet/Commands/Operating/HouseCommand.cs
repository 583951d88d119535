using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>The accounts of the operator and the suppliers, from which members' earnings are paid.</summary>
internal static class HouseCommand
{
    public static Command Create() => new("house", "Move money of the operator's account, or with --as a supplier's.")
    {
        Move("deposit", "Pay tokens in.", DepositAsync),
        Move("withdraw", "Take earnings out, as far as debts and possible corrections leave them.", WithdrawAsync),
    };

    public static async Task DepositAsync(
        MarketSession session, Key key, Address house, Money amount, CancellationToken cancellation)
    {
        var exchange = session.Contracts.Exchange;
        var approval = await MoneyCommands.ApproveAsync(session, key, exchange, amount, cancellation);
        await session.SendAsync(key, [approval, exchange.DepositHouse(house, amount)], cancellation);
    }

    public static async Task WithdrawAsync(
        MarketSession session, Key key, Address house, Money amount, CancellationToken cancellation)
    {
        var market = session.Contracts;
        var (balance, free) = await market.HouseFundsAsync(house, cancellation);
        if (amount > free)
        {
            throw new RefusedException(
                $"The account holds {session.Show(balance)}, of which {session.Show(free)} is free."
                + (free < balance ? " The rest stands behind debts, and bills that can still be corrected." : ""));
        }

        var call = house == key.Address
            ? market.Exchange.WithdrawHouse(amount)
            : market.Exchange.WithdrawFromHouse(house, amount);
        await session.SendAsync(key, [call], cancellation);
    }

    private static Command Move(
        string name, string description, Func<MarketSession, Key, Address, Money, CancellationToken, Task> move)
    {
        var given = new Argument<string>("AMOUNT") { Description = "In the market's currency." };
        var asSupplier = new Option<bool>("--as-supplier")
        {
            Description = "Use the account under the key's own address, if the key took the operator's role over.",
        };
        var command = new Command(name, $"{description} Example: exchange wallet operator house {name} 500")
        {
            given, asSupplier,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var amount = Amounts.ParseMoney(request.GetRequiredValue(given), given.Name);
            var (chosen, market) = (request.OperatorsKey(), session.Contracts);
            var usual = market.HouseOf(chosen.Address) ?? throw new RefusedException(
                $"The key {chosen.Name} has handed its account over to the operator {market.Operator}. "
                + "Name that key with --as.");
            var house = request.GetValue(asSupplier) ? chosen.Address : usual;
            await move(session, chosen.Unlock(), house, amount, cancellation);
            var (deposit, free) = await market.HouseFundsAsync(house, cancellation);
            request.Print(
                new { chosen.Address, house, amount, deposit, free },
                $"The account holds {session.Show(deposit)}"
                + (free < deposit ? $", of which {session.Show(free)} is free." : "."));
        });
    }
}
