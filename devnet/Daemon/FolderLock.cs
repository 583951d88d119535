using Exchange.Rules;

namespace Exchange.Devnet.Daemon;

/// <summary>Keeps a second devnet out of a folder. The system frees it however its holder ends.</summary>
internal static class FolderLock
{
    private const int Attempts = 10;

    private static readonly TimeSpan s_pause = TimeSpan.FromMilliseconds(50);

    public static async Task<IDisposable> TakeAsync(DevnetFolder folder, CancellationToken cancellation)
    {
        if (File.Exists(folder.Files.Root))
        {
            throw new BadInputException($"{folder.Name} is a file.", "Name a folder.", "--dir");
        }

        Directory.CreateDirectory(folder.Files.Root);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                return new FileStream(folder.LockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (File.Exists(folder.LockFile))
            {
                // Somebody who only looks holds it for an instant too.
                await Task.Delay(s_pause, cancellation);
            }
        }

        throw new RefusedException(
            $"A devnet is already running in {folder.Name}. Stop it with {folder.Command("down")}, "
            + "or use another --dir.");
    }

    public static bool IsHeld(DevnetFolder folder)
    {
        try
        {
            File.Open(folder.LockFile, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return error is not (FileNotFoundException or DirectoryNotFoundException);
        }
    }
}
