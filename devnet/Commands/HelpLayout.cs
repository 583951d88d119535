using System.CommandLine;
using System.Text;

namespace Exchange.Devnet.Commands;

/// <summary>
/// Lays out help: a command's own page shows its example on a line by itself, and lists leave it out.
/// </summary>
internal static class HelpLayout
{
    private const string Mark = "Example:";
    private const int NameWidth = 12;

    private const string Hints = """

        To begin:
          exchange simulate --out results --open    a day in a neighbourhood, with its report
          exchange simulate FOLDER                  your own meter files
          exchange devnet up --nodes 50             a market to look into with `exchange wallet`

        `exchange COMMAND --help` explains a command, and `exchange --version` names the release.

        """;

    /// <summary>What <c>exchange</c> prints by itself.</summary>
    public static string FirstPage()
    {
        var page =
            new StringBuilder(CommandCatalogue.Purpose).Append("\n\nUsage: exchange COMMAND [options]\n\nCommands:\n");
        foreach (var entry in CommandCatalogue.Entries)
        {
            page.Append("  ").Append(entry.Name.PadRight(NameWidth)).Append(entry.Summary).Append('\n');
        }

        return page.Append(Hints).ToString();
    }

    public static void Arrange(Command chosen)
    {
        foreach (var listed in chosen.Subcommands)
        {
            listed.Description = Split(listed.Description).Summary;
        }

        if (Split(chosen.Description) is (var summary, { } example))
        {
            chosen.Description = $"{summary}\n\n{Mark} {example}";
        }
    }

    public static string? ExampleOf(Command command) =>
        Split(command.Description).Example is { } example ? $"{Mark} {example}" : null;

    private static (string? Summary, string? Example) Split(string? description) =>
        description?.Split(Mark, 2, StringSplitOptions.TrimEntries) is [var summary, var example]
            ? (summary, example)
            : (description, null);
}
