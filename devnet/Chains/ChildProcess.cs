using System.ComponentModel;
using System.Diagnostics;
using Exchange.Rules;

namespace Exchange.Devnet.Chains;

/// <summary>A program that ends when this is disposed, and on Unix also when this process is killed outright.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    /// <summary>
    /// Leaves a watcher on the standard input and then becomes the program. The system closes that pipe however the
    /// parent ends, and the watcher then stops the program's group, or the program if it leads none.
    /// </summary>
    private const string Tether = """
        exec 3<&0
        (trap '' INT HUP TERM; read -r _ <&3; kill -s TERM -- -$$ || kill -s TERM $$) >/dev/null 2>&1 &
        exec "$@" 3<&- </dev/null
        """;

    private const int LinesKept = 20;

    private static readonly TimeSpan s_grace = TimeSpan.FromSeconds(5);

    private readonly Process _process;
    private readonly Queue<string> _lastLines = new();
    private int _disposed;

    /// <param name="start">The program, its arguments, folder and environment.</param>
    /// <param name="onLine">Gets each line that it prints.</param>
    public ChildProcess(ProcessStartInfo start, Action<string>? onLine = null)
    {
        var program = start.FileName;
        if (!OperatingSystem.IsWindows())
        {
            // In a session of its own it misses the terminal's Ctrl+C, so the parent can still use it while stopping.
            string[] session = FindOnPath("setsid") is { } setsid ? [setsid] : [];
            string[] line = [.. session, "/bin/sh", "-c", Tether, "sh", program, .. start.ArgumentList];
            start.FileName = line[0];
            start.ArgumentList.Clear();
            Array.ForEach(line[1..], start.ArgumentList.Add);
        }

        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = new Process { StartInfo = start };
        _process.OutputDataReceived += (_, printed) => Keep(printed.Data, onLine);
        _process.ErrorDataReceived += (_, printed) => Keep(printed.Data, onLine);
        try
        {
            _process.Start();
        }
        catch (Win32Exception error)
        {
            throw new RefusedException($"Cannot start {program}: {error.Message}", error);
        }

        Id = _process.Id;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        Exited = ExitCodeAsync();
    }

    public int Id { get; }

    /// <summary>Gives the exit code once the program has ended.</summary>
    public Task<int> Exited { get; }

    /// <summary>The last lines that it printed, to explain a failure.</summary>
    public string LastOutput
    {
        get
        {
            lock (_lastLines)
            {
                return string.Join('\n', _lastLines);
            }
        }
    }

    public static string? FindOnPath(string program)
    {
        string[] names = OperatingSystem.IsWindows() ? [program + ".exe", program + ".cmd"] : [program];
        return (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(folder => names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
    }

    /// <summary>Ends it at once, as a crash would.</summary>
    public void Kill() => _process.Kill(entireProcessTree: true);

    /// <summary>Asks it to stop, and kills it if it has not after five seconds.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 1)
        {
            return;
        }

        _process.StandardInput.Close();
        if (OperatingSystem.IsWindows() || await Task.WhenAny(Exited, Task.Delay(s_grace)) != Exited)
        {
            Kill();
        }

        await Task.WhenAny(Exited, Task.Delay(s_grace));
        _process.Dispose();
    }

    private async Task<int> ExitCodeAsync()
    {
        await _process.WaitForExitAsync();

        // The watcher must not linger until the system gives the same number to another process.
        _process.StandardInput.Close();
        return _process.ExitCode;
    }

    private void Keep(string? line, Action<string>? onLine)
    {
        if (string.IsNullOrWhiteSpace(line))
        {
            return;
        }

        lock (_lastLines)
        {
            _lastLines.Enqueue(line);
            if (_lastLines.Count > LinesKept)
            {
                _lastLines.Dequeue();
            }
        }

        onLine?.Invoke(line);
    }
}
