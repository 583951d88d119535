using System.CommandLine;
using Exchange.Bindings;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>The accounts of the operator and the suppliers, from which members' earnings are paid.</summary>
internal static class HouseCommand
{
    public static Command Create() => new("house", "Move money of the operator's account, or with --as a supplier's.")
    {
        Move("deposit", "Pay tokens in.", paysIn: true),
        Move("withdraw", "Take earnings out, as far as members' debts leave them.", paysIn: false),
    };

    private static Command Move(string name, string description, bool paysIn)
    {
        var given = new Argument<string>("AMOUNT") { Description = "In the market's currency." };
        var command = new Command(name, $"{description} Example: exchange wallet operator house {name} 500") { given };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var amount = Amounts.ParseMoney(request.GetRequiredValue(given), given.Name);
            var (key, exchange) = (request.OperatorsKey().Unlock(), session.Contracts.Exchange);
            var move = paysIn ? exchange.DepositHouse(key.Address, amount) : exchange.WithdrawHouse(amount);
            List<ContractCall> calls = [move];
            if (paysIn)
            {
                calls.Insert(0, await MoneyCommands.ApproveAsync(session, key, exchange, amount, cancellation));
            }

            await session.SendAsync(key, calls, cancellation);
            var deposit = await exchange.HouseBalanceAsync(key.Address, cancellation);
            request.Print(new { key.Address, amount, deposit }, $"The account holds {session.Show(deposit)}.");
        });
    }
}
