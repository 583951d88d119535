using Exchange.Node.Control;

namespace Exchange.Devnet.ChainMarket;

/// <summary>A participant's node while it runs, in this process or in its own.</summary>
internal interface IRunningNode : IAsyncDisposable
{
    INode Control { get; }

    string Url { get; }

    int ProcessId { get; }

    /// <summary>Whether it has ended without being asked to.</summary>
    bool HasExited { get; }

    /// <summary>The same after a call has failed, when its end may take a moment to show.</summary>
    Task<bool> HasDiedAsync();

    /// <summary>Ends it with as little warning as its kind allows.</summary>
    ValueTask CrashAsync();
}
