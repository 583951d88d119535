using Exchange.Rules;
using Exchange.Simulator.Files;

namespace Exchange.Simulator.Scenarios;

/// <summary>A data file as a scenario names it: a path, or a map that also settles what the file leaves open.</summary>
/// <param name="Path">The path or pattern, as written.</param>
/// <param name="Setting">Where it was written.</param>
/// <param name="Options">The map round it, if it has one.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record FileReference(string Path, Setting Setting, Settings? Options)
{
    /// <summary>
    /// Reads the file, passes on its warnings, and lays it on the run if the scenario sets <c>year</c>.
    /// </summary>
    public DataFile Read(DataKind? expect)
    {
        var context = Setting.Context;
        var path = context.ExistingFile(Setting, Path);
        var options = FileKeys.Apply(Options, new ReadOptions { Expect = expect, DefaultZone = context.StatedZone() });
        var isSelling = Setting.Path.Contains("tariff.export", StringComparison.Ordinal);
        var file = context.Files.Read(path, options with { IsSelling = isSelling });
        if (context.Year is not null && !file.IsTypicalYear)
        {
            var (read, start, end) = (file, context.Calendar.Start, context.Calendar.End);
            file = context.Files.Once((read, start, end), () => read.LaidOn(start, end));
        }

        foreach (var warning in file.Warnings)
        {
            context.Warn($"{path}: {warning}");
        }

        return file;
    }
}

/// <summary>The keys that may stand beside a data file.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FileKeys
{
    internal const string FileKeyName = "file";

    private static readonly Key<string>[] s_words =
    [
        Key.Optional("timezone", Kind.TimeZone.Select(zone => zone.Id), "The zone of its clock times."),
        Key.Optional("unit", Kind.Text, "The unit of its values, such as Wh, kW or EUR/MWh."),
        Key.Optional("meter", Kind.Text, "Which meter to take from a file that holds several; 'all' adds them."),
        Key.Optional("dates", Kind.Choice("day-first", "month-first"), "How to read 01/02/2026."),
        Key.Optional("stamps", Kind.Choice("start", "end"), "Which end of its interval a time marks."),
        Key.Optional("decimal", Kind.Choice("point", "comma"), "The decimal mark."),
        Key.Optional("values", Kind.Choice("interval", "counter"), "Whether values are readings of a counter."),
        Key.Optional("positive", Kind.Choice("import", "export"), "What a positive value in a signed column is."),
        Key.Optional(
            "repair",
            Kind.Either(
                text: Kind.Choice("none", "dead", "spikes", "all"),
                list: Kind.List(Kind.Choice("dead", "spikes")).Select(faults => string.Join(',', ["none", .. faults]))),
            "Which faults to replace, where otherwise they are only reported."),
    ];

    private static readonly Key<IReadOnlyList<(string Role, string Heading)>> s_columns = Key.Optional(
        "columns",
        Kind.Pairs(Kind.Choice([.. ReadOptions.ColumnRoles]), Kind.Text),
        "From a role, such as time, import or export, to a column's heading or number.");

    private static readonly Key<(string Path, Setting Setting)> s_file = Key.Required(
        FileKeyName, PathText.Select((path, setting) => (path, setting)), "The path, relative to the scenario.");

    /// <summary>The keys besides <c>file</c>.</summary>
    public static IReadOnlyList<Key> Options { get; } = [.. s_words, s_columns];

    /// <summary>A path, or a map of <c>file</c> and the <see cref="Options"/>.</summary>
    public static Kind<FileReference> Reference { get; } = Kind.Either(
        text: PathText.Select((path, setting) => new FileReference(path, setting, null)),
        map: Kind.Map(
            [s_file, .. Options],
            settings => new FileReference(settings.Get(s_file).Path, settings.Get(s_file).Setting, settings)));

    private static Kind<string> PathText => new(
        setting => setting.Text is { Length: > 0 } path ? path : throw setting.Expected("the path of a file"),
        () => SchemaParts.Typed("string", "file"));

    /// <summary>Puts the <see cref="Options"/> that a map sets over those already there.</summary>
    public static ReadOptions Apply(Settings? settings, ReadOptions options)
    {
        if (settings is null)
        {
            return options;
        }

        var words = s_words.Where(settings.Has).Select(key => ((Key)key, key.Name, settings.Get(key)));
        var columns = settings.Get(s_columns, [])
            .Select(column => ((Key)s_columns, $"columns.{column.Role}", column.Heading));
        foreach (var (key, name, value) in words.Concat(columns))
        {
            try
            {
                options = name == "repair"
                    ? options with { RepairDeadStretches = false, RepairSpikes = false }
                    : options;
                options = options.With(name, value);
            }
            catch (BadInputException error)
            {
                throw settings.Error(key, error.Cause, error.Remedy);
            }
        }

        return options;
    }

    /// <summary>Whether text ends like the name of a file, which no number does.</summary>
    internal static bool LooksLikePath(string? text)
    {
        var hasEnding = Path.GetExtension(text) is ['.', var first, ..] && char.IsAsciiLetter(first);
        var hasFolder = text is [not (>= '0' and <= '9'), ..] && text.Contains('/');
        return (hasEnding || hasFolder) && !BasicKind.TryNumber(text, out _);
    }
}
