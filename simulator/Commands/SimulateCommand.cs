using System.CommandLine;

namespace Exchange.Simulator.Commands;

public static class SimulateCommand
{
    public static Command Create() => new("simulate") { Hidden = true };
}
