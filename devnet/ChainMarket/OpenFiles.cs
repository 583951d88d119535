using System.Runtime.InteropServices;
using Exchange.Rules;

namespace Exchange.Devnet.ChainMarket;

/// <summary>Checks the limit on open files before it shows as a failure halfway through starting.</summary>
internal static class OpenFiles
{
    // A node has a database, its log and a port. In its own process it takes three pipes and two connections here.
    private const int PerNode = 3;
    private const int PerProcess = 6;
    private const int Spare = 400;

    public static void Require(int nodes, bool processes)
    {
        var needed = ((long)nodes * (processes ? PerProcess : PerNode)) + Spare;
        if (Limit() is { } limit && limit < (ulong)needed)
        {
            throw new RefusedException(
                $"{nodes} nodes need about {needed} open files, and the limit is {limit}. "
                + $"Raise it with 'ulimit -n {needed}', or use 'exchange simulate', which needs none.");
        }
    }

    private static ulong? Limit()
    {
        const int OnLinux = 7;
        const int OnMacOS = 8;
        int? resource = OperatingSystem.IsLinux() ? OnLinux : OperatingSystem.IsMacOS() ? OnMacOS : null;
        return resource is { } known && GetLimit(known, out var limit) == 0 ? limit.Current : null;
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int GetLimit(int resource, out ResourceLimit limit);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct ResourceLimit(nuint Current, nuint Maximum);
}
