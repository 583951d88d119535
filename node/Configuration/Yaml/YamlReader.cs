using System.Text;
using Exchange.Rules;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// Turns YAML text into <see cref="YamlValue"/>s that know their lines, within <see cref="ScenarioLimits"/>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class YamlReader
{
    private const string MergeKey = "<<";

    private readonly Parser _parser;
    private readonly Origin _origin;
    private readonly Mode _mode;
    private readonly Dictionary<string, (YamlValue Value, int Size, int Height)> _anchors = [];
    private int _values;
    private int _deepest;
    private int _line = 1;

    private YamlReader(string text, Origin origin, Mode mode)
    {
        _parser = new Parser(new StringReader(text));
        _origin = origin;
        _mode = mode;
    }

    private enum Mode
    {
        File,
        Inline,
        Verbatim,
    }

    /// <summary>Reads the text of a file.</summary>
    public static YamlValue Read(string text, string file) => Read(text, new Origin(file), Mode.File);

    /// <summary>Reads a value given in an option, where lines mean nothing.</summary>
    public static YamlValue ReadInline(string text, Origin origin) => Read(text, origin, Mode.Inline);

    /// <summary>
    /// Reads a file whose keys and values can be any text, such as MQTT topics and secrets. Here <c>null</c> and
    /// <c>&lt;&lt;</c> are ordinary words, likely slips are not refused, and the caller checks for repeated keys.
    /// Reading stops at the end of the first document.
    /// </summary>
    internal static YamlValue ReadVerbatim(string text, string file) => Read(text, new Origin(file), Mode.Verbatim);

    private static YamlValue Read(string text, Origin origin, Mode mode)
    {
        if (Encoding.UTF8.GetByteCount(text) > ScenarioLimits.FileBytes)
        {
            throw YamlFile.TooLarge(origin);
        }

        // Text pasted from a web page has no-break spaces, which YAML would take for part of a key.
        text = mode == Mode.Verbatim ? text : text.TrimStart('\uFEFF').Replace('\u00A0', ' ');
        var reader = new YamlReader(text, origin, mode);
        try
        {
            reader.RefuseDeepBrackets(text);
            RefuseLongLists(text, origin);
            return reader.ReadDocument();
        }
        catch (YamlException error)
        {
            throw reader.Malformed(text, (int)error.Start.Line, error.Message);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or OverflowException)
        {
            // YamlDotNet reports some unclosed brackets and bad escapes this way.
            throw reader.Malformed(text, reader._line, "Something that opens here is not closed");
        }
    }

    /// <summary>
    /// The scanner looks ahead over open brackets in quadratic time, before any event could be counted.
    /// </summary>
    private void RefuseDeepBrackets(string text)
    {
        const int Allowance = ScenarioLimits.Nesting * 8;
        var (open, line) = (0, 1);
        foreach (var letter in text)
        {
            line += letter == '\n' ? 1 : 0;
            open = letter switch { '[' or '{' => open + 1, ']' or '}' => Math.Max(0, open - 1), _ => open };
            if (open > Allowance)
            {
                throw TooDeep(At(line));
            }
        }
    }

    /// <summary>Parsing a million values takes seconds; counting their punctuation does not.</summary>
    private static void RefuseLongLists(ReadOnlySpan<char> text, Origin origin)
    {
        if (Math.Max(text.Count(',') + text.Count(": "), text.Count('[') + text.Count('{')) > ScenarioLimits.Values)
        {
            throw TooMany(origin);
        }
    }

    private YamlValue ReadDocument()
    {
        _parser.Consume<StreamStart>();
        YamlValue document = new YamlText(At(1), null);
        while (_parser.TryConsume<DocumentStart>(out _))
        {
            var next = ReadValue(depth: 1);
            if (_mode == Mode.Verbatim)
            {
                return next;
            }

            _parser.Consume<DocumentEnd>();
            if (next is not YamlText { Text: null })
            {
                document = document is YamlText { Text: null }
                    ? next
                    : throw next.Origin.Error("A second YAML document starts here.", "Remove the '---' before it.");
            }
        }

        return document;
    }

    private YamlValue ReadValue(int depth)
    {
        var start = _parser.Consume<ParsingEvent>();
        _line = (int)start.Start.Line;
        var origin = At(_line);
        if (start is AnchorAlias alias)
        {
            if (!_anchors.TryGetValue(alias.Value.Value, out var anchored))
            {
                throw origin.Error(
                    $"The alias '*{alias.Value}' has no anchor before it.",
                    "Put quotes round text that starts with '*'.");
            }

            Count(anchored.Size, depth + anchored.Height, origin);
            return anchored.Value;
        }

        var (valuesBefore, deepestBefore) = (_values, _deepest);
        _deepest = 0;
        Count(1, depth, origin);
        YamlValue value = start switch
        {
            Scalar scalar => new YamlText(origin, IsNull(scalar) ? null : scalar.Value),
            SequenceStart => ReadList(origin, depth),
            MappingStart => ReadMap(origin, depth),
            _ => throw origin.Error("A value is missing here."),
        };
        if (start is NodeEvent { Anchor.IsEmpty: false } node)
        {
            _anchors[node.Anchor.Value] = (value, _values - valuesBefore, _deepest - depth);
        }

        _deepest = Math.Max(_deepest, deepestBefore);
        return value;
    }

    private YamlList ReadList(Origin origin, int depth)
    {
        var items = new List<YamlValue>();
        var (run, longestRun, spaced, end) = (0, 0, false, long.MinValue);
        while (!_parser.TryConsume<SequenceEnd>(out _))
        {
            // In [0,5, 1,5] a bare comma between digits is a decimal mark, since the others are followed by a space.
            var number = _parser.Current as Scalar;
            var digits = number is { Style: ScalarStyle.Plain, Value: [.., >= '0' and <= '9'] }
                && !number.Value.Contains('.');
            var follows = digits && number!.Start.Index == end + 1;
            spaced |= !follows && items.Count > 0 && number?.Start.Line == _line;
            run = follows ? run + 1 : 1;
            longestRun = Math.Max(longestRun, run);
            end = digits ? number!.End.Index : long.MinValue;
            items.Add(ReadValue(depth + 1));
        }

        return spaced && longestRun == 2 && _mode != Mode.Verbatim
            ? throw origin.Error(
                "The commas in this list are ambiguous.", "Write decimals with a point, and a space after every comma.")
            : new YamlList(origin, items);
    }

    private YamlMap ReadMap(Origin origin, int depth)
    {
        var entries = new List<YamlEntry>();
        var merged = new List<YamlEntry>();
        var seen = new HashSet<string>();
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadValue(depth + 1);
            if (key is not YamlText { Text: { } name })
            {
                throw key.Origin.Error("A key is missing here, or is not a plain word.");
            }

            if (_mode == Mode.Verbatim)
            {
                entries.Add(new YamlEntry(name, key.Origin, ReadValue(depth + 1)));
                continue;
            }

            if (name is ['“' or '„' or '‘', ..])
            {
                throw key.Origin.Error($"The key {Spelling.Short(name)} has curly quotes.", "Write straight ones.");
            }

            var value = ReadValue(depth + 1);
            if (name == MergeKey)
            {
                merged.AddRange(EntriesToMerge(value));
                continue;
            }

            if (!seen.Add(name))
            {
                throw key.Origin.Error($"The key '{Spelling.Short(name)}' is given twice.", "Remove one of them.");
            }

            entries.Add(new YamlEntry(name, key.Origin, value));
        }

        entries.AddRange(merged.Where(entry => seen.Add(entry.Key)));
        return new YamlMap(origin, entries);
    }

    private static IEnumerable<YamlEntry> EntriesToMerge(YamlValue value) => value switch
    {
        YamlMap map => map.Entries,
        YamlList list => list.Items.SelectMany(EntriesToMerge),
        _ => throw value.Origin.Error("'<<' takes a map, or the alias of one."),
    };

    private void Count(int values, int depth, Origin origin)
    {
        _values += values;
        _deepest = Math.Max(_deepest, depth);
        if (depth > ScenarioLimits.Nesting)
        {
            throw TooDeep(origin);
        }

        if (_values > ScenarioLimits.Values)
        {
            throw TooMany(origin);
        }
    }

    private bool IsNull(Scalar scalar) => scalar.Style == ScalarStyle.Plain
        && (scalar.Value == "" || (_mode != Mode.Verbatim && scalar.Value is "~" or "null" or "Null" or "NULL"));

    private static BadInputException TooMany(Origin origin) => origin.Error(
        $"With its aliases expanded, the YAML holds more than the limit of {ScenarioLimits.Values:N0} values.",
        "Use 'count' for copies, and files for long series.");

    private static BadInputException TooDeep(Origin origin) =>
        origin.Error($"The YAML is nested deeper than the limit of {ScenarioLimits.Nesting} levels.");

    private BadInputException Malformed(string text, int line, string cause)
    {
        var rows = text.Split('\n');
        var tabbed = Array.FindIndex(rows, row => row.TrimStart(' ').StartsWith('\t') && row.Trim() != "");
        if (tabbed >= 0 && (tabbed <= line || cause.Contains(" tab", StringComparison.Ordinal)))
        {
            return At(tabbed + 1).Error("This line is indented with a tab, which YAML forbids.", "Indent with spaces.");
        }

        var remedy = rows.ElementAtOrDefault(line - 1) switch
        {
            ['`', ..] => "Remove the lines of backticks.",
            { } row when row.Contains('"') && row.Contains('\\') => "Write a path with '/', or in single quotes.",
            _ => "Check the indentation and brackets, and put quotes round text that holds ': '.",
        };
        return At(line).Error($"This is not valid YAML. {cause.TrimEnd('.')}.", remedy);
    }

    private Origin At(int line) => _mode == Mode.Inline ? _origin : _origin with { Line = line };
}
