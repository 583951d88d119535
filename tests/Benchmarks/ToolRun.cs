using System.Diagnostics;

namespace Exchange.Benchmarks;

/// <summary>One run of the built <c>exchange</c> executable, timed as a whole process.</summary>
/// <param name="Seconds">From its start to its end.</param>
/// <param name="PeakMebibytes">The most memory that it had resident, not counting its children.</param>
/// <param name="Output">What it printed on standard output.</param>
internal sealed record ToolRun(double Seconds, double PeakMebibytes, string Output)
{
    public static async Task<ToolRun> MeasureAsync(string[] arguments, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(
            "dotnet", [Path.Combine(AppContext.BaseDirectory, "exchange.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync(cancellation);
        var error = process.StandardError.ReadToEndAsync(cancellation);
        var exited = process.WaitForExitAsync(cancellation);
        double peak = 0;
        while (await Task.WhenAny(exited, Task.Delay(20, cancellation)) != exited)
        {
            peak = Math.Max(peak, PeakMebibytesOf(process.Id));
        }

        return process.ExitCode == 0
            ? new ToolRun(watch.Elapsed.TotalSeconds, peak, await output)
            : throw new InvalidOperationException($"exchange {string.Join(' ', arguments)} failed: {await error}");
    }

    /// <summary>The most memory that a process has had resident so far; zero once it has ended.</summary>
    public static double PeakMebibytesOf(int processId)
    {
        try
        {
            using var process = Process.GetProcessById(processId);
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64) / (1024.0 * 1024);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return 0;
        }
    }
}
