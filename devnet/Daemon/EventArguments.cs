using System.Text.Json;
using System.Text.RegularExpressions;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Daemon;

/// <summary>An event as it is typed: YAML in one word or several, or <c>outage zone=hill for=2h</c>.</summary>
internal static partial class EventArguments
{
    public static string ToYaml(string[] words)
    {
        string[] parts = words is [var only] ? only.Split(' ', StringSplitOptions.RemoveEmptyEntries) : words;
        string[] pairs =
            parts is [var type, ..] && type.All(char.IsAsciiLetter) ? [$"type={type}", .. parts[1..]] : parts;
        return pairs.Length > 0 && pairs.All(Pair().IsMatch)
            ? $"{{{string.Join(", ", pairs.Select(ToEntry))}}}"
            : string.Join(' ', words);
    }

    private static string ToEntry(string pair)
    {
        var match = Pair().Match(pair);
        var value = match.Groups[2].Value;
        var yaml = value is ['[' or '{', ..] ? value : JsonSerializer.Serialize(value, Output.JsonStyle);
        return $"{match.Groups[1].Value}: {yaml}";
    }

    [GeneratedRegex("^([a-z_]+)=(.+?),?$", RegexOptions.Singleline)]
    private static partial Regex Pair();
}
