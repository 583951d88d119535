using System.CommandLine;

namespace Exchange.Devnet.Commands;

internal static class DevnetCommand
{
    public static Command Create() => new("devnet") { Hidden = true };
}
