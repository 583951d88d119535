using System.CommandLine;

namespace Exchange.Simulator.Commands;

public static class DesignCommand
{
    public static Command Create() => new("design") { Hidden = true };
}
