using System.CommandLine;
using System.Text.Json.Nodes;
using Exchange.Devnet.Commands;
using Exchange.Rules;
using Exchange.Tests.Node;
using Exchange.Tests.Support;
using Exchange.Wallet.Files;

namespace Exchange.Tests.Wallet;

/// <summary>What <c>wallet forward</c> and <c>wallet option</c> refuse, with real nodes on Anvil.</summary>
public sealed class InstrumentCommandTests(TestChain chain) : IClassFixture<TestChain>, IDisposable
{
    private const string Sell = "forward offer sell --as home-0";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Bad_terms_are_refused_with_their_place_and_cause()
    {
        await using var street = await DeployAsync();
        (string Terms, string Cause)[] faults =
        [
            ("--kw 1,5 --price 0.1 --for 1h", "--kw: \"1,5\" is not a number"),
            ("--price 0.1 --for 1h", "either --kw or --shape"),
            ("--kw 0 --price 0.1 --for 1h", "--kw: That is no energy"),
            ("--shape 1,2,3 --price 0.1 --for 2h", "--shape: The shape has 3 values, for 2 slots"),
            ("--kw 1 --price 0.1 --for 90m", "--for: 90m is not a whole number of slots"),
            ("--kw 1 --price 0.1 --for 1h --per-degree 0.01 --min 0", "also needs --reference, --max"),
            ("--kw 1 --price 0.1 --for 1h --per-degree 1 --reference 0 --min 0.2 --max 0.3", "--price: It must lie"),
            ("--kw 1 --price 0.1 --for 1h --expires +1h", "--expires: An offer cannot outlast"),
            ("--kw 1 --price 0.1 --for 1h --min-rating 95", "--min-rating: 95 is out of range"),
            ("--kw 2000000 --price 10000000 --for 20000d", "No account could hold"),
            ("--kw 1 --price 0.1 --for 1h --to hom", "--to: There is no participant named \"hom\""),
        ];
        foreach (var (terms, cause) in faults)
        {
            Assert.Contains(cause, await RefusalAsync<BadInputException>($"{Sell} {terms}"));
        }

        Assert.Contains("as farm/3 does", await RefusalAsync<BadInputException>("forward accept 1 --as home-1"));
        Assert.Contains("There is no option 7", await RefusalAsync<BadInputException>("option show 7"));
        Assert.Matches(
            @"suggest 0\.02\d+ EUR",
            await RefusalAsync<BadInputException>("option offer buy call --kw 1 --strike 0.2 --for 1h --as home-0"));
        Assert.Contains("home-0 has no node", await RefusalAsync($"{Sell} --kw 1 --price 0.1 --for 1h"));
    }

    [Fact]
    public async Task Offer_that_cannot_be_taken_says_why_and_moves_no_money()
    {
        await using var street = await DeployAsync();
        await street.StartAsync();
        await Task.WhenAll(
            SucceedAsync($"{Sell} --kw 1 --price 0.15 --for 1h"),
            SucceedAsync("forward offer buy --kw 300 --price 0.15 --from 1 --for 2h --as home-1"),
            SucceedAsync(
                "option offer buy put --kw 1 --strike 0.1 --premium 1 --from 1 --for 1h --to home-0 --as home-2"));
        await SucceedAsync("option cancel home-2/1 --as home-0");
        await street.ClearAsync(0);

        Assert.Equal(
            "Offer home-0/1 expired at the gate of slot 0 (2026-06-01 00:00).",
            await RefusalAsync("forward accept home-0/1 --as home-1"));
        Assert.Equal("Offer home-2/1 was withdrawn.", await RefusalAsync("option accept home-2/1 --as home-0"));
        Assert.Equal(
            "home-1 cannot be both buyer and seller.", await RefusalAsync("forward accept home-1/1 --as home-1"));
        Assert.Equal(
            "home-0 needs 180.00 EUR for collateral, and has 98.50 EUR free. "
            + "The rest of its deposit is held for unsettled slots.",
            await RefusalAsync("forward accept home-1/1 --as home-0"));
        Assert.Equal(
            "Only home-1 can withdraw offer home-1/1.", await RefusalAsync("forward cancel home-1/1 --as home-0"));

        await street.StopAsync(2);
        var listed = JsonNode.Parse(await SucceedAsync("forward list --json"))!;
        Assert.Equal("home-1/1", (string)Assert.Single(listed["offers"]!.AsArray())!["offer"]!);
        Assert.Equal("home-2", (string)Assert.Single(listed["unreachable"]!.AsArray())!);

        // A node that starts afresh numbers its offers from 1 again, here with other terms than were shown.
        await street.StopAsync(1);
        File.Delete(street.DatabaseOf(1));
        await street.StartAsync(1);
        await SucceedAsync("forward offer buy --kw 1 --price 0.01 --for 2h --as home-1");
        Assert.Contains("have been altered", await RefusalAsync("forward accept home-1/1 --as home-0"));
        await SucceedAsync("forward show home-1/1");
        Assert.Equal(
            "home-1 has made 0 trades, of 1 demanded.",
            await RefusalAsync("forward accept home-1/1 --min-trades 1 --as home-0"));
        Assert.Equal([100m, 100m, 100m], await Task.WhenAll(Enumerable.Range(0, 3).Select(street.BalanceAsync)));
    }

    [Fact]
    public async Task Only_the_holder_exercises_within_the_option_and_it_needs_no_node()
    {
        await using var street = await DeployAsync();
        await street.Market.RecordAsync(
            new Agreement(AgreementKind.Put, 0, 1, new(1), 2, [new(1000), new(500)], BusyMarket.Fixed(0.1m)));

        Assert.Contains("Only its holder, home-1,", await RefusalAsync("option exercise 1 --as home-0"));
        Assert.Contains("at most 0.5 kWh in slot 2", await RefusalAsync("option exercise 1 0.8 --for 2h --as home-1"));
        Assert.Contains("not in slot 3", await RefusalAsync("option exercise 1 --for 3h --as home-1"));
        Assert.Contains("not a party", await RefusalAsync("option cancel 1 --as home-2"));
        Assert.Contains("Number 1 is a put", await RefusalAsync<BadInputException>("forward show 1"));
        Assert.Equal(
            "home-1 sells 1.500 kWh to home-0 under put 1 over 2 slots from slot 1 (2026-06-01 01:00).",
            (await SucceedAsync("option exercise 1 --for 2h --as home-1")).Trim());
    }

    private async Task<Street> DeployAsync()
    {
        var street = await Street.DeployAsync(chain);
        await street.Market.WriteFolderAsync(_scratch.PathOf(ExchangeFolder.Default));
        return street;
    }

    private async Task<string> SucceedAsync(string command)
    {
        var result = await Tool.RunAsync(_scratch.Folder, ["wallet", .. command.Split(' ')]);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    }

    private Task<string> RefusalAsync(string command) => RefusalAsync<RefusedException>(command);

    /// <summary>A refusal prints nothing, so it can be had without the cost of a process.</summary>
    private async Task<string> RefusalAsync<T>(string command)
        where T : Exception
    {
        string[] words = ["wallet", .. command.Split(' '), "--dir", _scratch.PathOf(ExchangeFolder.Default)];
        var plain =
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
        var error = await Assert.ThrowsAsync<T>(
            () => CommandCatalogue.For(words).Parse(words).InvokeAsync(plain, Street.Cancellation));
        return error.Message;
    }
}
