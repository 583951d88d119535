using System.CommandLine;

namespace Exchange.Wallet.Commands;

public static class WalletCommand
{
    public static Command Create() => new("wallet") { Hidden = true };
}
