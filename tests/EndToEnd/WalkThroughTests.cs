using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

/// <summary>Runs the commands of docs/devnet.md as they are printed.</summary>
public sealed partial class WalkThroughTests
{
    private const string OrderAsEvent = "events=[{type: set, key: participants.bakery.strategy, "
        + "value: {type: constant, price: 0.20}, at: 2h, for: 1h}]";

    [Fact]
    public async Task Walk_through_gives_the_bills_of_simulate_and_the_balances_that_cast_reads()
    {
        var page = await File.ReadAllTextAsync(
            Path.Combine(Checkout.Root, "docs", "devnet.md"), TestContext.Current.CancellationToken);
        await using var devnet = new TestDevnet();
        devnet.Scratch.Write(TestDevnet.ScenarioFile, Blocks(page, "yaml").Single());
        List<string> readByCast = [];
        var (printed, audits, farm) = (new Dictionary<string, string>(), 0, (JsonNode?)null);
        var commands = Blocks(page, "sh").SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        foreach (var command in commands)
        {
            string[] words = [.. Word().Matches(command).Select(word => word.Value.Trim('"')).Skip(1)];
            if (command.StartsWith("cast", StringComparison.Ordinal))
            {
                var status = await devnet.JsonAsync("devnet", "status");
                readByCast.Add(await Foundry.CastAsync([.. words.Select(word => Expand(word, status))]));
                farm ??= await devnet.JsonAsync("wallet", "balance", "--as", "farm");
                continue;
            }

            var result = await devnet.RunAsync(words);
            Assert.True(result.ExitCode == 0, $"{command}: {result.Error}");
            printed.TryAdd(command, result.Output);
            if (words is ["audit"])
            {
                var duration = $"duration={2 * ++audits}h";
                Assert.Equal(
                    await devnet.SimulatedBillsAsync(TestDevnet.ScenarioFile, "--set", duration, "--set", OrderAsEvent),
                    await devnet.AuditedBillsAsync());
            }
        }

        Assert.Equal(3, audits);
        Assert.Contains("-0.76", printed["exchange audit"]);
        Assert.Contains("0.14", printed["exchange wallet statement --as bakery"]);
        Assert.Equal((1_000_050m, 52.18m), ((decimal)farm!["tokens"]!, (decimal)farm["deposit"]!));
        Assert.Equal([(decimal)farm["tokens"]!, (decimal)farm["deposit"]!], readByCast.Select(FirstAmount));
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(page, $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(block => block.Groups[1].Value);

    private static string Expand(string word, JsonNode status) => word switch
    {
        "$FARM" => (string)status["nodes"]![1]!["address"]!,
        ['$', .. var name] => (string)status[name.ToLowerInvariant()]!,
        _ => word,
    };

    private static decimal FirstAmount(string answer) =>
        decimal.Parse(Number().Match(answer).Value, CultureInfo.InvariantCulture) / 1_000_000_000;

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\d+")]
    private static partial Regex Number();
}
