using System.CommandLine;

namespace Exchange.Simulator.Commands;

public static class ExamplesCommand
{
    public static Command Create() => new("examples") { Hidden = true };
}
