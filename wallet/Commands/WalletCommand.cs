using System.CommandLine;

namespace Exchange.Wallet.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class WalletCommand
{
    public static Command Create() => Create(findCharges: null);

    internal static Command Create(ChargeFinder? findCharges)
    {
        var wallet = new Command(
            "wallet", "Keep keys, move money and look into a market. Example: exchange wallet balance --as bakery")
        {
            WalletOptions.Dir, WalletOptions.As, WalletOptions.Rpc, WalletOptions.Contract, WalletOptions.Json,
        };
        Command[] commands =
        [
            .. KeyCommands.Create(),
            .. MoneyCommands.Create(),
            .. StatementCommands.Create(findCharges),
            .. ViewCommands.Create(),
            SlotCommand.Create(),
            EmergencyCommand.Create(),
            ClearerCommand.Create(),
            OperatorCommand.Create(),
        ];
        Array.ForEach(commands, wallet.Add);
        return wallet;
    }
}
