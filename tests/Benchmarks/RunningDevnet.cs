using System.Text.Json.Nodes;

namespace Exchange.Benchmarks;

/// <summary>A paused devnet of buyers and sellers, started and driven through the executable.</summary>
internal sealed class RunningDevnet(DirectoryInfo folder, ToolRun start) : IAsyncDisposable
{
    private const double Mebibyte = 1024 * 1024;

    private readonly JsonNode _status = JsonNode.Parse(start.Output)!;

    public double SecondsToStart => start.Seconds;

    public double PeakMebibytes => ToolRun.PeakMebibytesOf((int)_status["pid"]!);

    public double ChainPeakMebibytes => ToolRun.PeakMebibytesOf((int)_status["chain_pid"]!);

    public double FolderMebibytes =>
        folder.EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length) / Mebibyte;

    public static async Task<RunningDevnet> StartAsync(int nodes, int slots, CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("exchange-benchmark-");
        var scenario = Path.Combine(folder.FullName, "busy.yaml");
        await File.WriteAllTextAsync(scenario, BusyMarket.Yaml(nodes, slots), cancellation);
        string[] up = ["devnet", "up", scenario, "--speed", "0", "--detach", "--json", "--dir", DirIn(folder)];
        return new RunningDevnet(folder, await ToolRun.MeasureAsync(up, cancellation));
    }

    public Task<ToolRun> RunAsync(string[] arguments, CancellationToken cancellation) =>
        ToolRun.MeasureAsync([.. arguments, "--dir", DirIn(folder)], cancellation);

    public async ValueTask DisposeAsync()
    {
        await RunAsync(["devnet", "down"], CancellationToken.None);
        folder.Delete(recursive: true);
    }

    private static string DirIn(DirectoryInfo folder) => Path.Combine(folder.FullName, "devnet");
}
