using Exchange.Rules;

namespace Exchange.Node.Storage;

/// <summary>The database cannot be used for now, so the node signs nothing that it would have to remember.</summary>
public sealed class StoreException(string message, Exception? cause = null) : RefusedException(message, cause)
{
    private const int NoSpaceOnUnix = 28;
    private const int NoSpaceOnWindows = 112;

    internal static StoreException For(string path, IOException error) =>
        (error.HResult & 0xFFFF) is NoSpaceOnUnix or NoSpaceOnWindows
            ? new($"The disk that holds {path} is full. Free some space; until then the node signs nothing.", error)
            : new($"The database {path} cannot be used: {error.Message}", error);
}
