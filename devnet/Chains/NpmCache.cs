using System.Diagnostics;
using Exchange.Rules;

namespace Exchange.Devnet.Chains;

/// <summary>Keeps pinned npm packages in the user's cache, and installs each on its first use.</summary>
internal static class NpmCache
{
    public static string Folder
    {
        get
        {
            if (Setting("EXCHANGE_CACHE") is { } chosen)
            {
                return Path.GetFullPath(chosen);
            }

            var home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
            var caches = OperatingSystem.IsWindows() ? Path.Combine(home, "AppData", "Local")
                : OperatingSystem.IsMacOS() ? Path.Combine(home, "Library", "Caches")
                : Setting("XDG_CACHE_HOME") ?? Path.Combine(home, ".cache");
            return Path.GetFullPath(Path.Combine(caches, "exchange"));
        }
    }

    /// <summary>The folder whose <c>node_modules</c> holds the package.</summary>
    /// <param name="package">Its name on npm.</param>
    /// <param name="version">Its exact version.</param>
    /// <param name="remedy">What the user can do if it cannot be installed.</param>
    /// <param name="cancellation">Stops the installation.</param>
    public static async Task<string> InstallAsync(
        string package, string version, string remedy, CancellationToken cancellation)
    {
        var folder = Path.Combine(Folder, $"{package.Split('/')[^1]}-{version}");
        if (Directory.Exists(Path.Combine(folder, "node_modules", package)))
        {
            return folder;
        }

        var npm = ChildProcess.FindOnPath("npm")
            ?? throw new RefusedException($"{package} is not installed, and there is no npm to fetch it. {remedy}");
        await Console.Error.WriteLineAsync($"Installing {package} {version} into {Folder}. This happens once.");

        // It gets its name only when whole, so neither an interrupted nor a simultaneous installation is ever used.
        var draft = $"{folder}.{Path.GetRandomFileName()}";
        try
        {
            Directory.CreateDirectory(draft);
            await File.WriteAllTextAsync(Path.Combine(draft, "package.json"), """{"private": true}""", cancellation);
            string[] arguments = ["install", "--ignore-scripts", "--no-audit", "--no-fund", $"{package}@{version}"];
            await using var process = new ChildProcess(
                new ProcessStartInfo(npm, arguments) { WorkingDirectory = draft });
            if (await process.Exited.WaitAsync(cancellation) != 0)
            {
                var cause = string.Join(' ', process.LastOutput.Split('\n').Take(2));
                throw new RefusedException($"npm could not install {package} ({cause}). {remedy}");
            }

            Publish(draft, folder, package);
            return folder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException($"Cannot install {package}: {error.Message} {remedy}", error);
        }
        finally
        {
            if (Directory.Exists(draft))
            {
                Directory.Delete(draft, recursive: true);
            }
        }
    }

    private static void Publish(string draft, string folder, string package)
    {
        var installed = Path.Combine(folder, "node_modules", package);
        if (Directory.Exists(folder) && !Directory.Exists(installed))
        {
            Directory.Delete(folder, recursive: true);
        }

        try
        {
            Directory.Move(draft, folder);
        }
        catch (IOException) when (Directory.Exists(installed))
        {
            // Another process was faster.
        }
    }

    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
