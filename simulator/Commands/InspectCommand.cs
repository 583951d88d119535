using System.CommandLine;

namespace Exchange.Simulator.Commands;

public static class InspectCommand
{
    public static Command Create() => new("inspect") { Hidden = true };
}
