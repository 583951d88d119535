using System.CommandLine;

namespace Exchange.Simulator.Commands;

public static class PowerflowCommand
{
    public static Command Create() => new("powerflow") { Hidden = true };
}
