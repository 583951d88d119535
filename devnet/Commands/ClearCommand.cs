using System.CommandLine;

namespace Exchange.Devnet.Commands;

internal static class ClearCommand
{
    public static Command Create() => new("clear") { Hidden = true };
}
