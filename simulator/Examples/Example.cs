using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Examples;

/// <summary>A built-in scenario: one of the YAML files in this folder.</summary>
public sealed record Example(string Name)
{
    private const string Prefix = "Examples/";
    private const string Ending = ".yaml";

    public static Example Default { get; } = new("neighbourhood");

    /// <summary>The default first, then by name.</summary>
    public static IReadOnlyList<Example> All { get; } =
    [
        .. typeof(Example).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(resource => new Example(resource[Prefix.Length..^Ending.Length]))
            .OrderBy(example => example != Default)
            .ThenBy(example => example.Name, StringComparer.Ordinal),
    ];

    public string Text
    {
        get
        {
            using var reader = new StreamReader(
                typeof(Example).Assembly.GetManifestResourceStream(Prefix + Name + Ending)!);
            return reader.ReadToEnd();
        }
    }

    /// <summary>The first sentence of the comment that it opens with.</summary>
    public string Description
    {
        get
        {
            var lines = Text.Split('\n')
                .TakeWhile(line => line.StartsWith('#')).Select(line => line.TrimStart('#').Trim());
            var comment = string.Join(' ', lines.TakeWhile(line => line != ""));
            var end = comment.IndexOf(". ", StringComparison.Ordinal);
            return end < 0 ? comment : comment[..(end + 1)];
        }
    }

    public static Example? Find(string name) =>
        All.FirstOrDefault(example => example.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static Example Get(string name) => Find(name) ?? throw new BadInputException(
        $"There is no example '{name}'.", Spelling.Suggest(name, All.Select(example => example.Name)));
}
