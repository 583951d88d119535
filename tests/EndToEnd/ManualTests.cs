using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Exchange.Devnet.Commands;
using Exchange.Tests.Support;

namespace Exchange.Tests.EndToEnd;

/// <summary>Keeps the README and the pages under docs/ true to the tree and the tool.</summary>
public sealed partial class ManualTests
{
    private static readonly string s_readme = Path.Combine(Checkout.Root, "README.md");

    private static string[] Pages =>
        [s_readme, .. Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md", SearchOption.AllDirectories)];

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        var broken = from page in Pages
                     from link in Link().Matches(File.ReadAllText(page))
                     let file = link.Groups["file"].Value
                     let target = file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, file)
                     where !Path.Exists(target) || (link.Groups["part"] is { Success: true } part && !Has(target, part))
                     select $"{Path.GetFileName(page)}: {link.Value}";

        Assert.False(broken.Any(), string.Join('\n', broken));

        static bool Has(string page, Group anchor) => File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Any(heading => Punctuation().Replace(heading, "").Trim().Replace(' ', '-')
                .Equals(anchor.Value, StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    public void Readme_lists_every_page()
    {
        var readme = File.ReadAllText(s_readme);

        Assert.All(
            Pages.Skip(1).Select(page => Path.GetRelativePath(Checkout.Root, page).Replace('\\', '/')),
            page => Assert.Contains($"({page})", readme));
    }

    [Fact]
    public void Every_command_that_is_shown_has_only_words_and_options_that_the_tool_knows()
    {
        var shown = Pages
            .SelectMany(page => CommandLine().Matches(File.ReadAllText(page).Replace("\\\n", " ")))
            .Select(match => match.Groups["words"].Value)
            .ToList();
        var unknown = from line in shown
                      let words = CommandLineParser.SplitCommandLine(Quoted().Replace(line, "text")).ToArray()
                      where CommandCatalogue.For(words).Parse(words).UnmatchedTokens.Count > 0
                      select line;

        Assert.InRange(shown.Count, 50, 1000);
        Assert.False(unknown.Any(), string.Join('\n', unknown));
    }

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)(#(?<part>[^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();

    /// <summary>A line that starts with the tool, up to a comment or anything that the shell would take.</summary>
    [GeneratedRegex(@"^(\$ )?exchange (?<words>('[^'\n]*'|(?!2>)[^\n#|>&;'])+)", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"'[^']*'|""?\$\([^)]*\)?""?")]
    private static partial Regex Quoted();
}
