using System.CommandLine;

namespace Exchange.Devnet.Commands;

/// <summary>
/// Lays out help: a command's own page shows its example on a line by itself, and lists leave it out.
/// </summary>
internal static class Help
{
    private const string Mark = "Example:";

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

    private static (string? Summary, string? Example) Split(string? description) =>
        description?.Split(Mark, 2, StringSplitOptions.TrimEntries) is [var summary, var example]
            ? (summary, example)
            : (description, null);
}
