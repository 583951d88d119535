using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

/// <summary>Runs the session of docs/instruments.md, with each node in a process and a restart halfway.</summary>
public sealed class InstrumentTests
{
    private const string RestartBefore = "wallet forward cancel 3 --as farm";

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Forward_and_option_go_from_offer_to_expiry_and_free_their_collateral()
    {
        var page = await File.ReadAllTextAsync(Path.Combine(Checkout.Root, "docs", "instruments.md"), Cancellation);
        var commands = Lines(page, "sh").Select(line => line["exchange ".Length..]).ToList();
        await using var devnet = await TestDevnet.StartAsync(string.Join('\n', Lines(page, "yaml")), "--processes");
        Dictionary<string, string> printed = [];

        // The first starts the devnet, and the last three are checked below.
        foreach (var command in commands[1..^3])
        {
            if (command == RestartBefore)
            {
                await devnet.RunAsync("devnet", "down");
                await devnet.UpAsync();

                // The shop locks 3 × 0.25, 6 × 0.20 and 6 × 0.12, and the farm 15 kWh at its import price.
                Assert.Equal([(4.5m, null), (2.67m, null)], await LockedAndRatingAsync(devnet));
            }

            var result = await devnet.RunAsync(command.Split(' '));
            Assert.True(result.ExitCode == 0, $"{command}: {result.Error}");
            printed[command] = result.Output;
        }

        var all = string.Concat(printed.Values);
        Assert.All(Lines(page, "text"), line => Assert.Contains(line, all));
        Assert.Matches(@"Fair premium +0\.1[34]", printed.Single(one => one.Key.Contains("quote")).Value);
        Assert.Contains("forward 3, cancelled", printed[RestartBefore]);
        Assert.Equal([(0m, 1m), (0m, null)], await LockedAndRatingAsync(devnet));

        var statement = await devnet.JsonAsync("wallet", "statement", "--as", "shop");
        Assert.Equal([-0.15m, -0.20m, -0.25m], Amounts(statement, "forward"));
        Assert.Equal([-0.40m, -0.10m, -0.40m], Amounts(statement, "option"));
        Assert.Equal([-0.14m], Amounts(statement, "premium"));
        Assert.Equal(0, Amounts(statement, "collateral").Sum());
        Assert.Equal(new() { ["farm"] = -3.065m, ["shop"] = 3.065m }, await devnet.AuditedBillsAsync());
        Assert.Equal(["cancelled", "ended"], await StatusesAsync(devnet));
        Assert.Equal([(3, 0), (2, 3), (1, 3)], await DashboardEndsAsync(devnet));
    }

    private static IEnumerable<string> Lines(string page, string language) =>
        Regex.Matches(page, $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .SelectMany(block => block.Groups[1].Value.Split('\n', StringSplitOptions.RemoveEmptyEntries));

    private static IEnumerable<decimal> Amounts(JsonNode statement, string kind) => statement["lines"]!.AsArray()
        .Where(entry => (string)entry!["kind"]! == kind).Select(entry => (decimal)entry!["amount"]!);

    private static async Task<IEnumerable<(decimal Locked, decimal? Rating)>> LockedAndRatingAsync(TestDevnet devnet) =>
        (await devnet.JsonAsync("wallet", "participants"))["participants"]!.AsArray()
        .Select(member => ((decimal)member!["locked"]!, (decimal?)member["rating"]));

    private static async Task<IEnumerable<string>> StatusesAsync(TestDevnet devnet) =>
        (await devnet.JsonAsync("wallet", "forward", "list", "--all"))["contracts"]!.AsArray()
        .Select(contract => (string)contract!["status"]!).Order();

    private static async Task<IEnumerable<(int Id, int End)>> DashboardEndsAsync(TestDevnet devnet)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var url = new Uri(new Uri((string)devnet.Started["dashboard"]!), "/api/chain");
        return JsonNode.Parse(await http.GetStringAsync(url, Cancellation))!["contracts"]!.AsArray()
            .Select(contract => ((int)contract!["id"]!, (int)contract["end"]!));
    }
}
