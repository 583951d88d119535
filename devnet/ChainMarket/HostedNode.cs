using Exchange.Node;
using Exchange.Node.Control;

namespace Exchange.Devnet.ChainMarket;

/// <summary>A node in this process, with its own port, key and database.</summary>
internal sealed class HostedNode(NodeHost host) : IRunningNode
{
    public NodeHost Host => host;

    public INode Control => host.Prosumer;

    public string Url => host.Url;

    public int ProcessId => Environment.ProcessId;

    public bool HasExited => false;

    public Task<bool> HasDiedAsync() => Task.FromResult(false);

    public ValueTask CrashAsync() => host.DisposeAsync();

    public ValueTask DisposeAsync() => host.DisposeAsync();
}
