using System.CommandLine;

namespace Exchange.Wallet.Commands;

internal static class OptionCommand
{
    public static Command Create() => new("option") { Hidden = true };
}
