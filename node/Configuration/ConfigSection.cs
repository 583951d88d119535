using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Exchange.Rules;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Exchange.Node.Configuration;

/// <summary>A mapping in a node's YAML file. Every complaint about it names the file and the line.</summary>
internal sealed class ConfigSection
{
    private const int MaxBytes = 1024 * 1024;
    private const int MaxDepth = 4;

    private readonly Dictionary<string, Entry> _entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly string _file;
    private readonly int? _line;

    private ConfigSection(string file, int? line) => (_file, _line) = (file, line);

    public IEnumerable<string> Keys => _entries.Keys;

    public static ConfigSection Open(string file)
    {
        if (new FileInfo(file) is not { Exists: true, Length: var length })
        {
            var cause = Directory.Exists(file) ? "That is a folder." : "There is no such file.";
            throw new BadInputException(cause, "Name a YAML file with 'rpc', 'exchange' and 'key'.", file);
        }

        if (length > MaxBytes)
        {
            throw new BadInputException("The file is over 1 MiB, so it is not a node's settings.", file: file);
        }

        var text = File.ReadAllText(file, EncodingOf(File.ReadAllBytes(file)));
        try
        {
            var parser = new Parser(new StringReader(text));
            parser.Consume<StreamStart>();
            return parser.TryConsume<DocumentStart>(out _) && parser.Current is MappingStart
                ? Read(parser, file, line: null, depth: 1)
                : throw new BadInputException("The file holds no settings.", "Write lines of 'key: value'.", file);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            // For a tab the parser names the line where the mapping began.
            if (Array.FindIndex(text.Split('\n'), row => row.TrimStart(' ').StartsWith('\t')) is >= 0 and var tabbed
                && error.Message.Contains("tab", StringComparison.Ordinal))
            {
                throw new BadInputException("The line is indented with a tab.", "Use spaces.", file, tabbed + 1);
            }

            var line = (int?)(error as YamlException)?.Start.Line;
            throw new BadInputException($"This is not valid YAML: {error.Message}", file: file, line: line);
        }
    }

    public static int? Whole(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    public static bool? Flag(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => null,
    };

    public static T? Word<T>(string text)
        where T : struct, Enum =>
            char.IsLetter(text[0]) && Enum.TryParse<T>(text, ignoreCase: true, out var word) ? word : null;

    /// <summary>Refuses any other key, so that a misspelt setting is never ignored.</summary>
    public void Allow(params string[] keys)
    {
        if (_entries.Keys.FirstOrDefault(key => !keys.Contains(key, StringComparer.OrdinalIgnoreCase)) is { } unknown)
        {
            throw Fault(unknown, $"There is no setting '{unknown}'.", $"Use one of: {string.Join(", ", keys)}.");
        }
    }

    public bool IsSection(string key) => _entries.GetValueOrDefault(key)?.Section is not null;

    public ConfigSection? Section(string key) => Unlisted(key) is { } entry
        ? entry.Section ?? throw Fault(key, $"'{key}' needs settings of its own.", "Indent them below it.")
        : null;

    public string? Text(string key) => Unlisted(key) switch
    {
        null => null,
        { Text: { Length: > 0 } text } => text,
        _ => throw Fault(key, $"'{key}' needs one value.", "Write it after the colon."),
    };

    /// <summary>A list of plain values, or one by itself.</summary>
    public IReadOnlyList<string>? List(string key) =>
        _entries.GetValueOrDefault(key)?.Items ?? (Text(key) is { } only ? [only] : null);

    public string Required(string key, string example) =>
        Text(key) ?? throw new BadInputException($"'{key}' is missing.", $"Add '{key}: {example}'.", _file, _line);

    /// <summary>A path, taken from the folder of the file, or after <c>~/</c> from the user's home.</summary>
    public string PathFrom(string text) => text is ['~', '/' or '\\', .. var below]
        ? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), below)
        : Path.GetFullPath(text, Path.GetDirectoryName(Path.GetFullPath(_file))!);

    /// <summary>An optional value. <paramref name="parse"/> gives null if the text is not what is expected.</summary>
    public T? Value<T>(string key, string expected, Func<string, T?> parse) =>
        Text(key) is not { } text
            ? default
            : parse(text) ?? throw Fault(key, $"'{text}' will not do for '{key}'.", $"Write {expected}.");

    public BadInputException Fault(string key, string cause, string? remedy = null) =>
        new(cause, remedy, _file, _entries.GetValueOrDefault(key)?.Line ?? _line);

    /// <summary>What to assume if the file has no byte order mark.</summary>
    private static Encoding EncodingOf(byte[] bytes) => bytes switch
    {
        [not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
    };

    private static ConfigSection Read(Parser parser, string file, int? line, int depth)
    {
        var section = new ConfigSection(file, line);
        parser.Consume<MappingStart>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = parser.Consume<Scalar>();
            var at = (int)key.Start.Line;
            var entry = parser.Current switch
            {
                Scalar => new Entry(at, parser.Consume<Scalar>().Value.Trim(), null),
                SequenceStart when ReadList(parser) is { } items => new Entry(at, null, null, items),
                MappingStart when depth < MaxDepth => new Entry(at, null, Read(parser, file, at, depth + 1)),
                _ =>
                    throw new BadInputException($"'{key.Value}' cannot hold that.", "Give it a plain value.", file, at),
            };
            if (!section._entries.TryAdd(key.Value, entry))
            {
                throw new BadInputException($"'{key.Value}' is set twice.", "Remove one.", file, at);
            }
        }

        return section;
    }

    /// <returns>Null if it holds anything but plain values.</returns>
    private static List<string>? ReadList(Parser parser)
    {
        List<string> items = [];
        parser.Consume<SequenceStart>();
        while (parser.TryConsume<Scalar>(out var item))
        {
            items.Add(item.Value.Trim());
        }

        return parser.TryConsume<SequenceEnd>(out _) ? items : null;
    }

    private Entry? Unlisted(string key) => _entries.GetValueOrDefault(key) is var entry && entry?.Items is not null
        ? throw Fault(key, $"'{key}' cannot hold that.", "Give it a plain value.")
        : entry;

    private sealed record Entry(int Line, string? Text, ConfigSection? Section, List<string>? Items = null);
}
