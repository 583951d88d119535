using System.Collections.Immutable;
using Exchange.Rules;
using Exchange.Simulator.Examples;
using Exchange.Simulator.Files;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// A scenario before it is loaded: its YAML, the folder that its paths start from, and each <c>--set</c>. Sources made
/// from one another by <c>With</c> read each data file only once.
/// </summary>
public sealed record ScenarioSource
{
    public const string UsualFile = "scenario.yaml";

    private readonly Lazy<YamlValue> _document;

    private ScenarioSource(string text, string folder, string file, Func<YamlValue> read)
    {
        (Text, Folder, File) = (text, folder, file);
        DefaultName = Path.GetFileNameWithoutExtension(file);
        _document = new Lazy<YamlValue>(read);
    }

    /// <summary>The YAML as written, without the assignments.</summary>
    public string Text { get; }

    public string Folder { get; }

    /// <summary>What error messages call it.</summary>
    public string File { get; }

    /// <summary>The scenario's name where it sets none.</summary>
    public string DefaultName { get; init; }

    public ImmutableList<Assignment> Assignments { get; private init; } = [];

    internal YamlValue Document => _document.Value;

    internal IReadOnlyList<string> Warnings { get; private init; } = [];

    internal LoadCache Files { get; } = new();

    /// <summary>A YAML file, a built-in example or a folder of meter files; the default example for null.</summary>
    public static ScenarioSource Find(string? scenario)
    {
        if (scenario is null)
        {
            return FromExample(Example.Default);
        }

        if (System.IO.File.Exists(scenario))
        {
            return FromFile(scenario);
        }

        // 'simulate storm --out storm' leaves a folder of results, which must not hide the example next time.
        var isResults = FilePattern.IsResults(scenario);
        if (Example.Find(scenario) is { } example && (isResults || !Directory.Exists(scenario)))
        {
            return FromExample(example);
        }

        if (Directory.Exists(scenario))
        {
            return FromFolder(scenario);
        }

        var known = Directory.EnumerateFiles(".", "*.y*ml").Select(path => Path.GetFileName(path))
            .Concat(Example.All.Select(example => example.Name));
        throw new BadInputException(
            $"'{scenario}' is not a file, a folder or a built-in example.",
            Spelling.Nearest(scenario, known) is { } near
                ? $"Did you mean '{near}'?"
                : "'exchange examples' lists the examples.");
    }

    /// <param name="yaml">The scenario.</param>
    /// <param name="folder">Where its paths start.</param>
    /// <param name="file">What error messages call it.</param>
    public static ScenarioSource FromText(string yaml, string folder, string file = UsualFile) =>
        new(yaml, folder, file, () => ParticipantCount.LinePastLimit(yaml) is { } line
            ? throw new Origin(file, line).Error(Roster.TooMany)
            : YamlReader.Read(yaml, file));

    public ScenarioSource With(string assignment, Origin? origin = null) => With(Assignment.Parse(assignment, origin));

    public ScenarioSource With(Assignment assignment) => this with { Assignments = Assignments.Add(assignment) };

    public ScenarioSource With(IEnumerable<string> assignments) =>
        assignments.Aggregate(this, (source, assignment) => source.With(assignment));

    /// <exception cref="BadInputException">Something in it, or in a file that it names, cannot be used.</exception>
    public Scenario Load() => ScenarioLoader.Load(this);

    private static ScenarioSource FromExample(Example example) =>
        FromText(example.Text, "", example.Name) with { DefaultName = example.Name };

    private static ScenarioSource FromFile(string path)
    {
        if (path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase))
        {
            return OfMeters(Path.GetDirectoryName(path) ?? "", Path.GetFileName(path), path, FileNames.Stem(path));
        }

        if (IsSurelyData(path))
        {
            throw new BadInputException(
                "This is a data file, not a scenario.",
                "Name the folder that holds the meter files, or look at this one with 'exchange inspect'.",
                path);
        }

        var warnings = new List<string>();
        var source = FromText(YamlFile.ReadText(path, warnings), Path.GetDirectoryName(path) ?? "", path);
        return source with { Warnings = warnings };
    }

    private static ScenarioSource FromFolder(string folder)
    {
        var inside = Path.Combine(folder, UsualFile);
        if (System.IO.File.Exists(inside) && !Directory.EnumerateFiles(folder).Any(MayBeMeter))
        {
            return FromFile(inside);
        }

        return OfMeters(folder, "**", folder, new DirectoryInfo(folder).Name);
    }

    private static ScenarioSource OfMeters(string folder, string pattern, string file, string name)
    {
        var yaml = $"participants:\n  - {{name: all, meters: '{pattern.Replace("'", "''")}'}}\n";
        return new ScenarioSource(yaml, folder, file, () => YamlReader.ReadInline(yaml, new Origin(file)))
        {
            DefaultName = name,
        };
    }

    private static bool MayBeMeter(string path) =>
        FileNames.IsData(path) && !FileNames.IsHidden(Path.GetFileName(path))
        && Path.GetExtension(path).ToLowerInvariant() is not (".json" or ".epw");

    private static bool IsSurelyData(string path) =>
        FileNames.IsData(path)
        && Path.GetExtension(path).ToLowerInvariant() is [_, >= 'a', ..] and not (".txt" or ".json");
}
