using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Exchange.Devnet.Daemon;

/// <summary>
/// <c>--detach</c>: runs the same command in a child process that outlives the terminal. The parent relays the child's
/// messages until the child is ready. After that they go to a log file.
/// </summary>
internal static class DetachedProcess
{
    private const string Variable = "EXCHANGE_DETACHED";
    private const string Ready = "\u0006ready";

    /// <summary>Whether this is the child.</summary>
    public static bool IsCurrent => Environment.GetEnvironmentVariable(Variable) is not null;

    /// <returns>0 once the child is ready, or the code with which it gave up.</returns>
    public static async Task<int> StartAsync(CancellationToken cancellation)
    {
        var (program, arguments) = (Environment.ProcessPath!, Environment.GetCommandLineArgs());
        var isLauncher = Path.GetFileNameWithoutExtension(program) == "dotnet";
        var start = new ProcessStartInfo(program, isLauncher ? arguments : arguments[1..])
        {
            // Whoever captures this command's output must see it end, so the child shares none of our streams.
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
            Environment = { [Variable] = "1" },
        };
        using var child = Process.Start(start)!;
        child.StandardInput.Close();
        try
        {
            while (await child.StandardError.ReadLineAsync(cancellation) is { } line)
            {
                if (line == Ready)
                {
                    return 0;
                }

                await Console.Error.WriteLineAsync(line);
            }

            await child.WaitForExitAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            child.Kill();
            throw;
        }

        return child.ExitCode is 1 or 2
            ? child.ExitCode
            : throw new Rules.RefusedException($"The devnet ended before it was ready, with code {child.ExitCode}.");
    }

    /// <summary>Takes the child out of reach of the terminal's Ctrl+C and hang-up.</summary>
    public static void LeaveTerminal()
    {
        if (!OperatingSystem.IsWindows())
        {
            _ = NewSession();
        }
    }

    /// <summary>Tells the parent that the child is ready, and sends further output to the log.</summary>
    public static void Release(string logFile)
    {
        var log = new StreamWriter(new LogFile(logFile));
        Console.Error.WriteLine(Ready);
        log.AutoFlush = true;
        Console.SetOut(log);
        Console.SetError(log);
        AppDomain.CurrentDomain.UnhandledException += (_, failure) => Console.Error.WriteLine(failure.ExceptionObject);
    }

    [DllImport("libc", EntryPoint = "setsid")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int NewSession();

    /// <summary>Ignores failed writes, so that logging a full disk does not itself end the devnet.</summary>
    private sealed class LogFile(string path)
        : FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0)
    {
        // A derived FileStream sends every write through this overload.
        public override void Write(byte[] buffer, int offset, int count)
        {
            try
            {
                base.Write(buffer, offset, count);
            }
            catch (IOException)
            {
                // `devnet status` also reports a full disk.
            }
        }
    }
}
