using System.CommandLine;

namespace Exchange.Devnet.Commands;

internal static class RunCommand
{
    public static Command Create() => new("run") { Hidden = true };
}
