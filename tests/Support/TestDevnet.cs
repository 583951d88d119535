using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Exchange.Tests.Support;

/// <summary>A detached devnet in a temporary folder, driven through the executable as a user would.</summary>
internal sealed class TestDevnet : IAsyncDisposable
{
    public const string ScenarioFile = "street.yaml";

    public Scratch Scratch { get; } = new();

    /// <summary>The folder that <c>--dir</c> names by default.</summary>
    public string Dir => Scratch.PathOf(".exchange");

    /// <summary>What the last <c>up</c> printed.</summary>
    public JsonNode Started { get; private set; } = null!;

    /// <summary>Starts a scenario, paused.</summary>
    public static async Task<TestDevnet> StartAsync(string yaml, params string[] options)
    {
        var devnet = new TestDevnet();
        devnet.Scratch.Write(ScenarioFile, yaml);
        await devnet.UpAsync([ScenarioFile, "--speed", "0", .. options]);
        return devnet;
    }

    public static bool IsAlive(JsonNode? processId)
    {
        try
        {
            using var process = Process.GetProcessById((int)processId!);

            // A process that has ended but is not yet reaped has no memory.
            return !process.HasExited && process.WorkingSet64 > 0;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    /// <summary>Ends a process of a devnet with no warning.</summary>
    public static Task KillAsync(JsonNode? processId)
    {
        using var process = Process.GetProcessById((int)processId!);
        process.Kill();
        return Eventually.HoldsAsync(() => !IsAlive(processId));
    }

    public async Task<JsonNode> UpAsync(params string[] options) =>
        Started = await JsonAsync(["devnet", "up", "--detach", .. options]);

    public Task<ToolResult> RunAsync(params string[] arguments) => Tool.RunAsync(Scratch.Folder, arguments);

    /// <summary>What a command that must succeed prints with <c>--json</c>.</summary>
    public async Task<JsonNode> JsonAsync(params string[] arguments) =>
        (await RunAsync([.. arguments, "--json"])).Json();

    /// <summary>The bills that the audit finds on the chain, which must be in order.</summary>
    public async Task<Dictionary<string, decimal>> AuditedBillsAsync() =>
        (await JsonAsync("audit"))["bills"]!.AsObject().ToDictionary(bill => bill.Key, bill => (decimal)bill.Value!);

    public async Task<Dictionary<string, decimal>> SimulatedBillsAsync(params string[] arguments) =>
        (await JsonAsync(["simulate", .. arguments]))["participants"]!.AsObject()
        .ToDictionary(participant => participant.Key, participant => (decimal)participant.Value!["bill"]!);

    public async ValueTask DisposeAsync()
    {
        await RunAsync("devnet", "down");
        Scratch.Dispose();
    }
}
