using System.Diagnostics;

namespace Exchange.Tests.EndToEnd;

internal static class Signals
{
    /// <summary>
    /// Asks a process to stop and waits for it. Commands treat SIGTERM as they do Ctrl+C, and unlike SIGINT it is not
    /// ignored when the tests run in the background.
    /// </summary>
    public static async Task StopAsync(Process process)
    {
        using var kill = Process.Start("/bin/sh", ["-c", $"kill -s TERM {process.Id}"]);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);
    }
}
