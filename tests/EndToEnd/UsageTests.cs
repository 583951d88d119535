using Exchange.Devnet.Commands;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public class UsageTests
{
    [Theory]
    [InlineData("devnet", "`exchange devnet` needs a command: up, status, step, pause, resume, set, inject, down.")]
    [InlineData("walet balance", "`exchange` has no command 'walet'. Did you mean 'wallet'?")]
    [InlineData("devnet stauts", "Did you mean 'status'?")]
    [InlineData("wallet admit bakery", "Did you mean `exchange wallet operator admit`?")]
    [InlineData("wallet order 2 --price 1", "Use one of: buy, sell.")]
    [InlineData("wallet balance --jsn", "`exchange wallet balance` has no option --jsn. Did you mean --json?")]
    [InlineData("devnet up --node 5", "has no option --node. Did you mean --nodes?")]
    [InlineData("simulate -json", "has no option -json. Did you mean --json?")]
    [InlineData("wallet new ada", "'ada' is one word too many. Example: exchange wallet new --as ada")]
    [InlineData("devnet step two", "N: 'two' is not a whole number")]
    [InlineData("devnet up --nodes 1,000", "--nodes: '1,000' is not a whole number")]
    [InlineData("run --chain 5", "'anvil' 'hardhat'")]
    [InlineData("node start", "'--config' is required. `exchange node start --help` shows")]
    public void Slip_is_named_with_what_may_have_been_meant(string line, string words) =>
        Assert.Contains(words, MistakeIn(line));

    [Theory]
    [InlineData("wallet --help")]
    [InlineData("--version")]
    [InlineData("wallet sign -- --text")]
    [InlineData("wallet order sell 2 --price -0.05")]
    public void Sound_line_passes(string line) => Assert.Null(MistakeIn(line));

    [Fact]
    public async Task Slip_is_bad_input_and_help_is_also_a_word()
    {
        var slip = await Tool.RunAsync(Checkout.Root, "devnet", "resume", "--speed", "0,5");
        var help = await Tool.RunAsync(Checkout.Root, "help", "devnet", "up");

        Assert.Equal((2, 0), (slip.ExitCode, help.ExitCode));
        Assert.StartsWith("error: --speed:", slip.Error);
        Assert.Contains("--detach", help.Output);
    }

    private static string? MistakeIn(string line)
    {
        var words = line.Split(' ');
        return UsageErrors.Mistake(CommandCatalogue.For(words).Parse(words));
    }
}
