using System.CommandLine;

namespace Exchange.Simulator.Commands;

public static class SweepCommand
{
    public static Command Create() => new("sweep") { Hidden = true };
}
