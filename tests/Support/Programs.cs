using System.Diagnostics;
using Exchange.Devnet.Chains;

namespace Exchange.Tests.Support;

/// <summary>Programs of the system that some tests need.</summary>
internal static class Programs
{
    /// <summary>A program's path. Skips the test where it is absent.</summary>
    public static string Require(string name, string package)
    {
        var path = ChildProcess.FindOnPath(name) ?? $"/usr/sbin/{name}";
        Assert.SkipUnless(File.Exists(path), $"{name} is absent: install the package {package}.");
        return path;
    }

    public static Task<ToolResult> TryAsync(string program, params string[] arguments) => Tool.FinishAsync(
        new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });

    /// <summary>Runs a program that must succeed.</summary>
    public static async Task RunAsync(string program, params string[] arguments)
    {
        var result = await TryAsync(program, arguments);
        Assert.True(result.ExitCode == 0, $"{program} {string.Join(' ', arguments)}: {result.Error}");
    }
}
