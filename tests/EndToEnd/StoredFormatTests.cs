using System.IO.Compression;
using System.Text.Json.Nodes;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

/// <summary>
/// Opens what earlier releases stored. A sample never changes: a new format version adds another archive.
/// Each holds a devnet that is half-way through its scenario, the scenario, and its simulated results.
/// </summary>
public sealed class StoredFormatTests
{
    public static TheoryData<string> Samples => new(Directory.GetFiles(Folder, "*.zip").Select(Path.GetFileName)!);

    private static string Folder => Path.Combine(Checkout.Root, "tests", "EndToEnd", "Samples");

    [Theory]
    [MemberData(nameof(Samples))]
    public async Task Stored_devnet_plays_on_to_the_stored_results(string sample)
    {
        await using var devnet = new TestDevnet();
        await ZipFile.ExtractToDirectoryAsync(
            Path.Combine(Folder, sample), devnet.Scratch.Folder, TestContext.Current.CancellationToken);

        var resumed = await devnet.UpAsync();
        var offers = await devnet.JsonAsync("wallet", "forward", "list", "--as", "shop");
        await devnet.JsonAsync("devnet", "step", "100");

        var stored = JsonNode.Parse(
            File.ReadAllText(devnet.Scratch.PathOf("results/summary.json")))!["participants"]!;
        var bills = stored.AsObject().ToDictionary(one => one.Key, one => (decimal)one.Value!["bill"]!);
        Assert.Equal(4, (int)resumed["slots_settled"]!);
        Assert.Single(offers["offers"]!.AsArray());
        Assert.Equal(bills, await devnet.AuditedBillsAsync());
        Assert.Equal(bills, await devnet.SimulatedBillsAsync(TestDevnet.ScenarioFile));
        Assert.Empty(Directory.GetFiles(devnet.Dir, "*damaged*", SearchOption.AllDirectories));

        var trace = await devnet.JsonAsync("inspect", "results/slots.csv", "--meter", "shop");
        Assert.Equal((decimal)stored["shop"]!["load_kwh"]!, (decimal)trace["import_kwh"]!);
    }

    /// <summary>It has an outage inside a slot and wrong forecasts, which version 2 bills differently.</summary>
    [Fact]
    public async Task Devnet_of_version_1_plays_on_under_its_own_rules()
    {
        await using var devnet = new TestDevnet();
        await ZipFile.ExtractToDirectoryAsync(
            Path.Combine(Folder, "version-1", "outage.zip"),
            devnet.Scratch.Folder,
            TestContext.Current.CancellationToken);

        var resumed = await devnet.RunAsync("devnet", "up", "--detach", "--json");
        await devnet.JsonAsync("devnet", "step", "5");
        var upgrade = await devnet.RunAsync("wallet", "operator", "upgrade");

        var bills = JsonNode.Parse(File.ReadAllText(devnet.Scratch.PathOf("results/summary.json")))!["participants"]!
            .AsObject().ToDictionary(one => one.Key, one => (decimal)one.Value!["bill"]!);
        Assert.Equal(3, (int)resumed.Json()["slots_settled"]!);
        Assert.Contains("version 1, with known faults", resumed.Error);
        Assert.Equal(bills, await devnet.AuditedBillsAsync());
        Assert.NotEqual(bills, await devnet.SimulatedBillsAsync(TestDevnet.ScenarioFile));
        Assert.StartsWith("error: A devnet keeps its contracts.", upgrade.Error);
    }
}
