using System.CommandLine;
using Exchange.Devnet.Commands;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

public class HelpTests
{
    [Fact]
    public void Every_listed_command_is_built_under_its_name_and_has_an_example()
    {
        foreach (var name in Catalogue.For([]).Subcommands.Select(command => command.Name))
        {
            var built = Catalogue.For([name]).Subcommands.Single(command => command.Name == name);
            Assert.All(Leaves(built), leaf => Assert.NotNull(leaf.Action));
            Assert.Contains(
                "Example:", string.Concat(Leaves(built).Select(leaf => leaf.Description)) + built.Description);
        }
    }

    [Fact]
    public async Task First_page_lists_every_command()
    {
        var result = await Tool.RunAsync(Checkout.Root, "--help");

        Assert.All(Catalogue.For([]).Subcommands, command => Assert.Contains($"\n  {command.Name} ", result.Output));
    }

    [Fact]
    public async Task Completion_offers_the_options_of_a_command()
    {
        var result = await Tool.RunAsync(Checkout.Root, "[suggest:11]", "simulate --");

        Assert.Contains("--trace", result.Output.Split('\n', StringSplitOptions.TrimEntries));
    }

    private static IEnumerable<Command> Leaves(Command command) =>
        command.Subcommands.Count == 0 ? [command] : command.Subcommands.Where(part => !part.Hidden).SelectMany(Leaves);
}
