using System.CommandLine;
using Exchange.Devnet.Commands;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;

namespace Exchange.Tests.EndToEnd;

public class HelpTests
{
    [Fact]
    public void Every_listed_command_is_built_under_its_name_and_has_an_example()
    {
        foreach (var name in CommandCatalogue.For([]).Subcommands.Select(command => command.Name))
        {
            var built = CommandCatalogue.For([name]).Subcommands.Single(command => command.Name == name);
            Assert.All(Leaves(built), leaf => Assert.NotNull(leaf.Action));
            Assert.Contains(
                "Example:", string.Concat(Leaves(built).Select(leaf => leaf.Description)) + built.Description);
        }
    }

    [Fact]
    public async Task First_page_lists_every_command()
    {
        var result = await Tool.RunAsync(Checkout.Root, "--help");

        Assert.All(
            CommandCatalogue.For([]).Subcommands, command => Assert.Contains($"\n  {command.Name} ", result.Output));
    }

    [Fact]
    public async Task Completion_offers_the_options_of_a_command()
    {
        var result = await Tool.RunAsync(Checkout.Root, "[suggest:11]", "simulate --");

        Assert.Contains("--trace", result.Output.Split('\n', StringSplitOptions.TrimEntries));
    }

    [Theory]
    [InlineData("wallet balance --as ", @"bakery x\$\(echo\ y\)")]
    [InlineData("run --chain ", "anvil hardhat")]
    [InlineData("node ", "meter start")]
    [InlineData("node start -", "--config --help")]
    [InlineData("wallet import ", "")]
    [InlineData("wallet balance --as b", "bakery")]
    public async Task Bash_completes_names_and_leaves_files_to_the_shell(string typed, string offered)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs bash.");
        using var scratch = new Scratch();
        var keys = new KeyRing(scratch.PathOf(".exchange/keys"));
        keys.UnlockOrCreate("bakery");
        keys.UnlockOrCreate("x$(echo y)");
        var start = Tool.Describe(scratch.Folder);
        var script = scratch.Write("try.sh", $$"""
            exchange() { dotnet '{{start.ArgumentList[0]}}' "$@"; }
            eval "$(exchange completion bash)"
            COMP_LINE='exchange {{typed}}'
            COMP_POINT=${#COMP_LINE}
            _exchange exchange "${COMP_LINE##* }"
            echo "${COMPREPLY[*]}"
            """);
        (start.FileName, start.ArgumentList[0]) = ("bash", script);

        Assert.Equal(offered, (await Tool.FinishAsync(start)).Output.Trim());
    }

    [Fact]
    public void Every_command_that_takes_something_shows_a_sound_example()
    {
        var taking = Leaves(CommandCatalogue.Whole()).Where(leaf => leaf.Arguments.Count + leaf.Options.Count > 0);

        Assert.All(taking, leaf => Assert.Matches($"Example: .*exchange .*{leaf.Name}", leaf.Description));
    }

    [Fact]
    public async Task Examples_of_the_wallet_name_a_member_of_the_default_devnet()
    {
        var members = (await Tool.RunAsync(Checkout.Root, "simulate", "--json")).Json()["participants"]!.AsObject();
        var everyday = CommandCatalogue.Whole().Subcommands.Single(command => command.Name == "wallet").Subcommands
            .Where(command => command.Name is "balance" or "deposit" or "withdraw" or "statement" or "order");

        Assert.All(everyday, command => Assert.Contains(
            command.Description!.Split("--as ")[1].Split(' ')[0], members.Select(member => member.Key)));
    }

    private static IEnumerable<Command> Leaves(Command command) =>
        command.Subcommands.Count == 0 ? [command] : command.Subcommands.Where(part => !part.Hidden).SelectMany(Leaves);
}
