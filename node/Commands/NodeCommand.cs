using System.CommandLine;

namespace Exchange.Node.Commands;

public static class NodeCommand
{
    public static Command Create() => new("node") { Hidden = true };
}
