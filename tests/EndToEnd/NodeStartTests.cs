using System.Diagnostics;
using System.Text.Json.Nodes;
using Exchange.Node.Commands;
using Exchange.Rules;
using Exchange.Tests.Node;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public sealed class NodeStartTests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Node_from_a_file_joins_takes_its_owners_order_and_stops_cleanly()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It is stopped by a signal.");
        await using var street = await OpenAsync();
        using var node = Process.Start(Tool.Describe(_scratch.Folder, "node", "start", "--config", "home.yaml"))!;
        try
        {
            var log = node.StandardError.ReadToEndAsync(Street.Cancellation);
            Assert.StartsWith(NodeCommand.Ready, await node.StandardOutput.ReadLineAsync(Street.Cancellation));

            Assert.False((bool)(await OrderAsync("0.4")).Json()["posted"]!);
            Assert.Equal(new Energy(400), (await street.PlayAsync(0)).AwardOf(2).Bought);
            await Signals.StopAsync(node);

            Assert.Equal(0, node.ExitCode);
            var events = (await log).Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonNode.Parse(line)!).ToList();
            Assert.Equal(2, (int)events[0]["State"]!["Participant"]!);
            Assert.Equal("Stopped", (string?)events[^1]["Message"]);
        }
        finally
        {
            node.Kill();
        }
    }

    [Fact]
    public async Task Order_goes_to_the_chain_without_a_node_and_is_refused_without_funds()
    {
        await using var street = await OpenAsync();

        var unfunded = await OrderAsync("1000");
        Assert.True((bool)(await OrderAsync("0.4")).Json()["posted"]!);

        Assert.Equal(1, unfunded.ExitCode);
        Assert.Contains("Deposit more", unfunded.Error);
        Assert.Equal(new Energy(400), (await street.PlayAsync(0)).AwardOf(2).Bought);
    }

    [Fact]
    public async Task Busy_port_and_stranger_each_get_one_message()
    {
        await using var street = await OpenAsync();
        var settings = await File.ReadAllTextAsync(_scratch.PathOf("home.yaml"), Street.Cancellation);

        Assert.Contains("Cannot listen", await FailureAsync($"{settings}\nlisten: {new Uri(street[0].Url).Authority}"));
        Assert.Contains("not a member", await FailureAsync(settings.Replace("keys/home-2", "roles/operator")));

        async Task<string> FailureAsync(string text)
        {
            var result =
                await Tool.RunAsync(_scratch.Folder, "node", "start", "--config", _scratch.Write("other.yaml", text));
            Assert.Equal(1, result.ExitCode);
            return Assert.Single(result.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        }
    }

    private Task<ToolResult> OrderAsync(string kilowattHours) =>
        Tool.RunAsync(
            _scratch.Folder, "wallet", "order", "buy", kilowattHours, "--price", "0.3", "--as", "home-2", "--json");

    private async Task<Street> OpenAsync()
    {
        var street = await Street.DeployAsync(chain);
        await street.StartAsync(0, 1);
        await street.Market.WriteFolderAsync(_scratch.PathOf(".exchange"));
        _scratch.Write("home.yaml", $"""
            rpc: {chain.Client.Url}
            exchange: {street.Contracts.Exchange.Address}
            key: .exchange/keys/home-2.json
            """);
        return street;
    }
}
