using System.CommandLine;

namespace Exchange.Simulator.Commands;

public static class InitCommand
{
    public static Command Create() => new("init") { Hidden = true };
}
