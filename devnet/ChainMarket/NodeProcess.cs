using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Exchange.Devnet.Chains;
using Exchange.Node.Commands;
using Exchange.Node.Control;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.ChainMarket;

/// <summary>A node that <c>exchange node start</c> runs in a process of its own, commanded over gRPC.</summary>
internal sealed class NodeProcess : IRunningNode
{
    private static readonly TimeSpan s_exitDelay = TimeSpan.FromSeconds(1);

    private static readonly JsonSerializerOptions s_json =
        new(Output.JsonStyle) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    private readonly ChildProcess _process;
    private readonly NodeClient _client;

    private NodeProcess(ChildProcess process, string url, Key owner) =>
        (_process, Url, _client) = (process, url, new NodeClient(url, owner));

    public INode Control => _client;

    public string Url { get; }

    public int ProcessId => _process.Id;

    public bool HasExited => _process.Exited.IsCompleted;

    /// <param name="folder">Where its settings are written, beside its database.</param>
    /// <param name="settings">What its file should hold. JSON is YAML too.</param>
    /// <param name="owner">The key that commands it.</param>
    /// <param name="cancellation">Gives up starting.</param>
    public static async Task<NodeProcess> StartAsync(
        string folder, object settings, Key owner, CancellationToken cancellation)
    {
        var config = Path.Combine(folder, "node.yaml");
        Directory.CreateDirectory(folder);
        File.Delete(config);
        SafeFile.CreateSecret(config, stream => JsonSerializer.Serialize(stream, settings, s_json));

        var ready = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        var process = new ChildProcess(Describe(config), line =>
        {
            if (line.StartsWith(NodeCommand.Ready, StringComparison.Ordinal))
            {
                ready.TrySetResult(line[NodeCommand.Ready.Length..]);
            }
        });
        try
        {
            await Task.WhenAny(ready.Task, process.Exited).WaitAsync(cancellation);
            return ready.Task.IsCompleted
                ? new NodeProcess(process, await ready.Task, owner)
                : throw new RefusedException($"The node in {folder} did not start:\n{process.LastOutput}");
        }
        catch
        {
            await process.DisposeAsync();
            throw;
        }
    }

    public async Task<bool> HasDiedAsync() =>
        await Task.WhenAny(_process.Exited, Task.Delay(s_exitDelay)) == _process.Exited;

    public ValueTask CrashAsync()
    {
        _process.Kill();
        return DisposeAsync();
    }

    public ValueTask DisposeAsync()
    {
        _client.Dispose();
        return _process.DisposeAsync();
    }

    private static ProcessStartInfo Describe(string config)
    {
        // The runtime lies in ROOT/shared/Microsoft.NETCore.App/VERSION, and its launcher in ROOT.
        var root = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
        var dotnet = Path.Combine(root, OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet");
        var start =
            new ProcessStartInfo(dotnet, [typeof(NodeProcess).Assembly.Location, "node", "start", "--config", config]);

        // A node does little work, and there are many: keep each small, and leave no diagnostic sockets after a kill.
        start.Environment["DOTNET_TieredPGO"] = "0";
        start.Environment["DOTNET_GCgen0size"] = "400000";
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        return start;
    }
}
