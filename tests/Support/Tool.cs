using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Exchange.Tests.Support;

/// <summary>Runs the built <c>exchange</c> executable as a user would.</summary>
internal static class Tool
{
    public static Task<ToolResult> RunAsync(string folder, params string[] arguments) =>
        FinishAsync(Describe(folder, arguments));

    public static ProcessStartInfo Describe(string folder, params string[] arguments) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "exchange.dll"), .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public static async Task<ToolResult> FinishAsync(ProcessStartInfo start)
    {
        var cancellation = TestContext.Current.CancellationToken;
        using var process = Process.Start(start)!;
        process.StandardInput.Close();
        var output = process.StandardOutput.ReadToEndAsync(cancellation);
        var error = process.StandardError.ReadToEndAsync(cancellation);
        await process.WaitForExitAsync(cancellation);
        return new ToolResult(process.ExitCode, await output, await error);
    }
}

internal sealed record ToolResult(int ExitCode, string Output, string Error)
{
    /// <summary>What a command that succeeded printed for <c>--json</c>.</summary>
    public JsonNode Json()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return JsonNode.Parse(Output)!;
    }
}
