using System.Diagnostics;
using System.Text.Json.Nodes;
using Exchange.Wallet.Files;

namespace Exchange.Tests.Support;

/// <summary>Runs <c>exchange wallet</c> in a temporary folder.</summary>
internal sealed class TestWallet : IDisposable
{
    private readonly Scratch _scratch = new();

    public ExchangeFolder Folder => new(_scratch.PathOf(ExchangeFolder.Default));

    public ProcessStartInfo Describe(string line) => Tool.Describe(_scratch.Folder, ["wallet", .. line.Split(' ')]);

    public Task<ToolResult> RunAsync(string line) => Tool.FinishAsync(Describe(line));

    public async Task<JsonNode> JsonAsync(string line) => (await RunAsync(line + " --json")).Json();

    /// <summary>The message of a command that must end with this exit code.</summary>
    public async Task<string> FailureAsync(int exitCode, string line)
    {
        var result = await RunAsync(line);
        Assert.True(result.ExitCode == exitCode, $"Exit code {result.ExitCode}: {result.Error}");
        return result.Error;
    }

    /// <summary>The bills of an audit that must find no difference.</summary>
    public async Task<decimal[]> AuditedBillsAsync(params string[] options) =>
    [
        .. (await Tool.RunAsync(_scratch.Folder, ["audit", "--json", .. options])).Json()["bills"]!.AsObject()
            .Select(bill => (decimal)bill.Value!),
    ];

    public void Dispose() => _scratch.Dispose();
}
