using System.CommandLine;

namespace Exchange.Wallet.Commands;

internal static class ForwardCommand
{
    public static Command Create() => new("forward") { Hidden = true };
}
