using System.Text.Json.Nodes;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public sealed class ClearTests : IDisposable
{
    private const string Header = "id,side,kwh,price,zone,tier\n";

    private readonly Scratch _scratch = new();

    public ClearTests()
    {
        _scratch.Write("zones.csv", "name,parent,limit_kwh,fee\ntown,,,\nhill,town,3,0.02\n");
        _scratch.Write(
            "book.csv", Header + "[farm],sell,10,0.05,hill,\nclinic,buy,1,,town,1\nmall,buy,6,0.30,town,\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Contract_gives_the_same_result_as_the_rules()
    {
        var offline = (await ClearAsync("--json")).Json();
        var onChain = (await ClearAsync("--json", "--on-chain")).Json();

        Assert.Equal(0.6m, (decimal)offline["orders"]!["mall"]!["pays"]!);
        Assert.True((long)onChain["chain"]!["gas_used"]! > 21_000);
        onChain["chain"] = null;
        Assert.True(JsonNode.DeepEquals(offline, onChain));
    }

    [Fact]
    public async Task Table_shows_names_as_they_are_written()
    {
        var result = await ClearAsync();

        Assert.Matches(@"\[farm\] +hill +sell +10 +0.05 +3 +-0.15", result.Output);
        Assert.Contains("3 kWh trade", result.Output);
    }

    [Fact]
    public async Task Solution_that_passes_over_an_emergency_is_refused_in_words()
    {
        var result = await ClearAsync("--fills", _scratch.Write("fills.csv", "id,kwh\n[farm],3\nmall,3\n"));

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("in the emergency round of tier 1, an emergency bid goes short", result.Error);
    }

    [Fact]
    public async Task Book_too_large_for_one_transaction_is_refused_with_a_remedy()
    {
        var rows = Enumerable.Range(0, 1200).Select(i => $"o{i},{(i % 2 == 0 ? "buy,9,9" : $"sell,1,0.{i:0000}")},,\n");
        _scratch.Write("book.csv", Header + string.Concat(rows));

        var result = await ClearAsync("--mechanism", "pay-as-ask", "--on-chain");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("without --on-chain", result.Error);
    }

    [Fact]
    public async Task Pool_without_a_price_is_bad_input()
    {
        var result = await ClearAsync("--mechanism", "pool");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("--price", result.Error);
    }

    private Task<ToolResult> ClearAsync(params string[] options) =>
        Tool.RunAsync(_scratch.Folder, ["clear", "book.csv", "--zones", "zones.csv", .. options]);
}
