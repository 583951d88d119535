using System.CommandLine;
using System.CommandLine.Parsing;
using Exchange.Simulator.Scenarios;

namespace Exchange.Devnet.Commands;

/// <summary>Says what is wrong with a command line, and what may have been meant.</summary>
internal static class UsageErrors
{
    /// <returns>Null if the command line is valid.</returns>
    public static string? Mistake(ParseResult request)
    {
        var chosen = request.CommandResult.Command;
        var stray = OptionTakenForValue(request) ?? (request.Errors.Count > 0 ? FirstUnmatched(request) : null);
        if (stray is null && request.Errors.Count == 0)
        {
            return null;
        }

        var help = $"`{PathOf(chosen)} --help` shows what is expected.";
        var commands = chosen.Subcommands.Where(command => !command.Hidden).Select(command => command.Name).ToList();
        return stray switch
        {
            null when chosen.Action is null => $"`{PathOf(chosen)}` needs a command: {string.Join(", ", commands)}.",
            null => $"{Explain(request.Errors[0])} {help}",
            _ when LooksLikeOption(stray) =>
                $"`{PathOf(chosen)}` has no option {Spelling.Short(stray)}. {NearestOption(stray, chosen) ?? help}",
            _ when commands.Count > 0 => $"`{PathOf(chosen)}` has no command '{Spelling.Short(stray)}'. "
                + (Namesakes(stray) ?? Spelling.Suggest(stray, commands)),
            _ => $"'{Spelling.Short(stray)}' is one word too many. {HelpLayout.ExampleOf(chosen) ?? help}",
        };
    }

    /// <summary>The parser takes an unknown option for an argument, if there is one left to fill.</summary>
    private static string? OptionTakenForValue(ParseResult request)
    {
        var values = request.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens);
        var isEscaped = request.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        return isEscaped ? null : values.Select(token => token.Value).FirstOrDefault(LooksLikeOption);
    }

    private static string? FirstUnmatched(ParseResult request) =>
        request.UnmatchedTokens is [var first, ..] ? first : null;

    private static bool LooksLikeOption(string word) =>
        word.StartsWith('-') && word.TrimStart('-') is [var first, ..] && char.IsLetter(first) && !word.Contains(' ');

    private static string? NearestOption(string word, Command command)
    {
        var inherited = Lineage(command).SelectMany(above => above.Options).Where(option => option.Recursive);
        var known = command.Options.Concat(inherited).Select(option => option.Name.TrimStart('-'));
        return Spelling.Nearest(word.TrimStart('-').Split('=')[0], known) is { } name
            ? $"Did you mean --{name}?"
            : null;
    }

    /// <summary>A command of that very name elsewhere, as <c>devnet up</c> for <c>up</c>.</summary>
    private static string? Namesakes(string word)
    {
        var paths = Below(CommandCatalogue.Whole()).Where(command => command.Name == word).Select(PathOf).ToList();
        return paths.Count == 0 ? null : $"Did you mean `{string.Join("` or `", paths)}`?";

        static IEnumerable<Command> Below(Command command) =>
            command.Subcommands.SelectMany(part => Below(part).Prepend(part));
    }

    private static string Explain(ParseError error)
    {
        var (name, type) = error.SymbolResult switch
        {
            OptionResult { Option: var option } => (option.Name, option.ValueType),
            ArgumentResult { Parent: OptionResult { Option: var option } } => (option.Name, option.ValueType),
            ArgumentResult { Argument: var argument } => (argument.Name, argument.ValueType),
            _ => (null, null),
        };

        // The parser's own sentence would name a .NET type.
        if ((type == typeof(int) || type == typeof(int?)) && error.SymbolResult!.Tokens is [var given])
        {
            return $"{name}: '{Spelling.Short(given.Value)}' is not a whole number below two billion.";
        }

        var words = error.Message.Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words).TrimEnd('.') + ".";
    }

    private static string PathOf(Command command) =>
        string.Join(' ', Lineage(command).Select(part => part is RootCommand ? "exchange" : part.Name));

    private static IEnumerable<Command> Lineage(Command command) =>
        command.Parents.OfType<Command>().Take(1).SelectMany(Lineage).Append(command);
}
