using System.Diagnostics;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public sealed class RunTests : IDisposable
{
    internal const string Neighbours = """
        slot: 1h
        duration: 2h
        tariff: {import: [0.30, 0.40], export: 0.08}
        participants:
          - {name: farm, devices: [{type: generator, kw: [3, 1]}]}
          - {name: shop, devices: [{type: load, kw: 2}]}
        """;

    private readonly Scratch _scratch = new();

    public RunTests() => _scratch.Write("street.yaml", Neighbours);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("Give one of them", "--chain", "anvil", "--rpc", "http://127.0.0.1:1")]
    [InlineData("not an HTTP address", "--rpc", "nonsense")]
    [InlineData("goes with --rpc", "--pace", "3")]
    [InlineData("tariff", "--set", "tarif.import=1")]
    public async Task Bad_input_is_met_before_a_chain_starts(string words, params string[] options)
    {
        var result = await Tool.RunAsync(_scratch.Folder, ["run", "street.yaml", .. options]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(words, result.Error);
    }

    [Fact]
    public async Task Slots_that_settle_with_the_next_clearing_leave_the_traces_of_a_simulation()
    {
        // Each clearer in turn dies with the readings of the slot before.
        _scratch.Write("battery.yaml", """
            slot: 1h
            duration: 8h
            tariff: {import: 0.30, export: 0.08}
            participants:
              - {name: farm, forecast: yesterday, devices: [{type: generator, kw: [9, 1, 4]}, {type: battery}]}
              - {name: shop, deposit: 1.5, devices: [{type: load, kw: [2, 3]}]}
              - {name: home, devices: [{type: load, kw: 1}, {type: water-heater}]}
            events:
              - {type: crash, participant: farm, at: 3h, for: 1h}
              - {type: crash, participant: shop, at: 4h, for: 1h}
            """);

        (await Tool.RunAsync(_scratch.Folder, "simulate", "battery.yaml", "--trace", "--out", "a", "--json")).Json();
        var run = await Tool.RunAsync(_scratch.Folder, "run", "battery.yaml", "--trace", "--out", "b", "--json");

        // Eight clearings and a rate. Readings go apart only around the crashes and at the end.
        Assert.Equal(8 + 1 + 4, (int)run.Json()["chain"]!["transactions"]!);
        Assert.All(
            ["slots.csv", "devices.csv", "prices.csv", "bills.csv"],
            file => Assert.Equal(Read($"a/{file}"), Read($"b/{file}")));

        string Read(string file) => File.ReadAllText(_scratch.PathOf(file));
    }

    [Fact]
    public async Task Low_limit_on_open_files_is_named_with_its_remedy()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no such limit.");
        _scratch.Write("town.yaml", "participants: [{name: home, count: 300, devices: [{type: load, kw: 1}]}]");
        var start = Tool.Describe(_scratch.Folder, "run", "town.yaml");
        foreach (var (place, word) in new[] { "-c", "ulimit -n 512; exec \"$@\"", "sh", start.FileName }.Index())
        {
            start.ArgumentList.Insert(place, word);
        }

        start.FileName = "/bin/sh";
        var result = await Tool.FinishAsync(start);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("ulimit -n 1300", result.Error);
    }

    [Fact]
    public async Task Interrupted_run_leaves_no_process_and_no_file()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It finds the children through /proc.");
        var temporary = Directory.CreateDirectory(_scratch.PathOf("tmp"));
        var start = Tool.Describe(_scratch.Folder, "run", "street.yaml", "--set", "duration=365d", "--processes");
        (start.Environment["TMPDIR"], start.Environment["DOTNET_EnableDiagnostics"]) = (temporary.FullName, "0");
        using var run = Process.Start(start)!;
        await Eventually.HoldsAsync(
            () => run.HasExited || temporary.GetFiles("node.db", SearchOption.AllDirectories).Length == 2);
        var children = Directory.GetDirectories($"/proc/{run.Id}/task").SelectMany(ChildrenOf).ToList();

        await Signals.StopAsync(run);

        Assert.Equal((130, 3), (run.ExitCode, children.Count));
        Assert.DoesNotContain(children, child => Directory.Exists($"/proc/{child}"));
        Assert.Empty(temporary.GetFileSystemInfos());

        static string[] ChildrenOf(string thread)
        {
            try
            {
                return File.ReadAllText($"{thread}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries);
            }
            catch (IOException)
            {
                return [];
            }
        }
    }
}
