using System.Text;
using System.Text.RegularExpressions;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Node.Configuration;

/// <summary>
/// Opens a node's YAML file, and holds the rules in which it differs from a scenario: keys match in any letter case,
/// text is taken verbatim, a key must have a value, and paths may begin with <c>~/</c>.
/// </summary>
internal static partial class NodeFile
{
    /// <summary>A full path, taken from the folder of the file, or after <c>~/</c> from the user's home.</summary>
    public static Kind<string> FullPath { get; } = BasicKind.Text.Select(Resolve);

    public static Kind<string> ExistingFile { get; } = FullPath.Select((path, setting) => File.Exists(path)
        ? path
        : throw setting.Error("The file does not exist.", "Paths start at this file's folder."));

    /// <summary>From a second to a day, rounded up to whole seconds.</summary>
    public static Kind<TimeSpan> Interval { get; } = new(
        setting => DurationText.Seconds(setting.Text) is > 0 and <= 86_400 and var seconds
            ? TimeSpan.FromSeconds((int)Math.Ceiling(seconds))
            : throw setting.Expected("a time from 1s to 1d, such as 90s or 5m"),
        () => SchemaParts.Typed("string", "duration"));

    /// <summary>Passes the whole file to <paramref name="read"/>.</summary>
    public static T Read<T>(string file, Func<Setting, T> read)
    {
        if (!File.Exists(file))
        {
            var cause = Directory.Exists(file) ? "That is a folder." : "There is no such file.";
            throw new BadInputException(cause, "Name a YAML file; `exchange init --node` writes one.", file);
        }

        List<string> warnings = [];
        var text = YamlFile.Decode(file, Encoding.Latin1, warnings);
        if (SecondDocument().IsMatch(text))
        {
            warnings.Add($"{file} has settings after a line of '---' or '...', which are not read.");
        }

        try
        {
            return read(Parse(text, file, warnings));
        }
        catch (BadInputException) when (text.Contains('\u00A0'))
        {
            // Text pasted from a web page has no-break spaces. They are kept if possible, since a topic may hold one.
            warnings.Add($"{file} has no-break spaces, which were read as ordinary ones.");
            return read(Parse(text.Replace('\u00A0', ' '), file, warnings));
        }
    }

    /// <summary>The value under a key, before the keys round it have been checked.</summary>
    public static Setting? Peek(Setting map, string key) =>
        (map.Value as YamlMap)?.Entries.FirstOrDefault(entry => Same(entry.Key, key)) is { } found
            ? map.Child(key, found.Value)
            : null;

    /// <summary>The first line of the file that a key names, or without the key, an environment variable.</summary>
    public static string? Secret(Settings map, Key<string> file, string variable) => map.Find(file) is { } path
        ? File.ReadLines(path).FirstOrDefault()
        : Environment.GetEnvironmentVariable(variable);

    /// <summary>The map, with its keys spelt as they are declared. Any other key is refused.</summary>
    public static YamlMap MatchKeys(Setting setting, IReadOnlyList<Key> keys)
    {
        var names = keys.Select(key => key.Name).ToList();
        return new YamlMap(setting.Value.Origin, [.. Entries(setting).Select(entry => entry with
        {
            Key = names.Find(name => Same(name, entry.Key)) ?? throw setting.ErrorAt(
                entry.Origin,
                $"There is no setting '{Spelling.Short(entry.Key)}'.",
                Spelling.Suggest(entry.Key, names)),
        })]);
    }

    /// <summary>A map's entries, each with a value and a key of its own.</summary>
    public static IEnumerable<YamlEntry> Entries(Setting setting)
    {
        // The text is not quoted, since it may be an address with a password.
        var map = setting.Value as YamlMap
            ?? throw setting.Error("This key cannot hold that.", "It needs settings of its own, indented below it.");
        HashSet<string> seen = new(StringComparer.OrdinalIgnoreCase);
        foreach (var entry in map.Entries)
        {
            var name = Spelling.Short(entry.Key);
            if (!seen.Add(entry.Key))
            {
                throw setting.ErrorAt(entry.Origin, $"'{name}' is set twice.", "Remove one.");
            }

            yield return entry.Value is YamlText { Text: null }
                ? throw setting.ErrorAt(entry.Origin, $"'{name}' needs one value.", "Write it after the colon.")
                : entry;
        }
    }

    private static Setting Parse(string text, string file, List<string> warnings)
    {
        var context = new ScenarioContext(Path.GetDirectoryName(Path.GetFullPath(file))!) { IsNodeFile = true };
        warnings.ForEach(context.Warn);
        return YamlReader.ReadVerbatim(text, file) is YamlMap map
            ? new Setting(map, "", context)
            : throw new BadInputException("The file holds no settings.", "Write lines of 'key: value'.", file);
    }

    private static string Resolve(string path, Setting setting) => path switch
    {
        _ when path.Contains('\0') => throw setting.Expected("a path"),
        ['~', '/' or '\\', .. var below] =>
            Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), below),
        _ => Path.GetFullPath(path, setting.Context.Folder),
    };

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    /// <summary>A setting, then the mark that ends a document, then another setting.</summary>
    [GeneratedRegex(@"\A(?>.*?^\w)(?>.*?^(---|\.\.\.)\s).*?^\w", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex SecondDocument();
}
