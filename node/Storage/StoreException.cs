using Exchange.Rules;

namespace Exchange.Node.Storage;

/// <summary>The database cannot be used for now, so the node signs nothing that it would have to remember.</summary>
public sealed class StoreException(string message, Exception? cause = null) : RefusedException(message, cause)
{
    private const int NoSpaceOnUnix = 28;
    private const int NoSpaceOnWindows = 112;

    /// <summary>A sharing violation on Windows, and EWOULDBLOCK elsewhere.</summary>
    private static int Locked => OperatingSystem.IsWindows() ? 32 : OperatingSystem.IsLinux() ? 11 : 35;

    internal static StoreException For(string path, IOException error) => (error.HResult & 0xFFFF) switch
    {
        NoSpaceOnUnix or NoSpaceOnWindows =>
            new($"The disk that holds {path} is full. Free some space; until then the node signs nothing.", error),
        var code when code == Locked =>
            new($"Another node is using {path}. Stop it first; each member needs its own 'database'.", error),
        _ => new($"The database {path} cannot be used: {error.Message}", error),
    };
}
