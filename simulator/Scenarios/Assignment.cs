using System.Globalization;
using System.IO.Enumeration;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// One <c>--set KEY=VALUE</c>. The key's steps are keys of maps and, in a list, an item's name, type or index from 0, a
/// pattern such as <c>*</c>, or <c>+</c> to add an item.
/// </summary>
public sealed record Assignment(string Key, YamlValue Value)
{
    private const string Append = "+";

    public static Assignment Parse(string text, Origin? origin = null)
    {
        var from = origin ?? new Origin($"--set {Spelling.Short(text)}") { Folder = "" };
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key, var value])
        {
            throw from.Error("Expected KEY=VALUE.", "For example: tariff.import=0.30.");
        }

        return new Assignment(key, value switch
        {
            ['[' or '{' or '"' or '\'', ..] => YamlReader.ReadInline(value, from),
            "" or "~" or "null" => new YamlText(from, null),
            _ => new YamlText(from, value),
        });
    }

    /// <summary>The key with <c>[0]</c> written as <c>.0</c>.</summary>
    internal string Path => Key.Replace("]", "", StringComparison.Ordinal).Replace('[', '.');

    /// <summary>What follows a first step, or null if the path does not start with it. Names may hold dots.</summary>
    internal static string? After(string path, string step) =>
        path == step ? "" : path.StartsWith(step + ".", StringComparison.Ordinal) ? path[(step.Length + 1)..] : null;

    /// <summary>The items of a list that a path's first step picks, and the path that remains.</summary>
    internal static (int[] Indexes, string Remainder) Pick(IReadOnlyList<YamlValue> items, string path)
    {
        var labels = items.Select(BasicKind.LabelOf).ToArray();
        var step = path.Split('.')[0];
        var label = labels.Where(label => label is not null && After(path, label) is not null)
            .MaxBy(label => label!.Length);
        var picked = Enumerable.Range(0, items.Count).Where(index => label is not null
            ? labels[index] == label
            : step == index.ToString(CultureInfo.InvariantCulture) || Matches(step, labels[index] ?? "?"));
        return ([.. picked], After(path, label ?? step)!);
    }

    internal static bool Matches(string pattern, string name) =>
        FilePattern.IsPattern(pattern) && FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);

    internal YamlValue ApplyTo(YamlValue? target, string path)
    {
        if (path.Count(letter => letter == '.') > ScenarioLimits.Nesting)
        {
            throw Value.Origin.Error($"The key has more than the limit of {ScenarioLimits.Nesting} steps.");
        }

        return Apply(target, path, everyItem: false)!;
    }

    /// <summary>Under a pattern, an item that lacks the rest of the path gives null and stays as it is.</summary>
    private YamlValue? Apply(YamlValue? target, string path, bool everyItem)
    {
        if (path == "")
        {
            return Value;
        }

        var step = path.Split('.')[0];
        if (target is YamlList || (target is null && (step is Append or "0" || FilePattern.IsPattern(step))))
        {
            return ApplyInList(target as YamlList ?? new YamlList(Value.Origin, []), path, everyItem);
        }

        var map = target switch
        {
            YamlMap given => given,
            YamlText text when FileKeys.LooksLikePath(text.Text) =>
                new YamlMap(text.Origin, []).With(FileKeys.FileKeyName, text),
            _ => new YamlMap(Value.Origin, []),
        };
        var child = (step, map.Find(step)) switch
        {
            ("devices", null) => new YamlList(Value.Origin, []),
            ("strategy", YamlText word) => new YamlMap(word.Origin, []).With("type", word),
            (_, var found) => found,
        };
        return Apply(child, After(path, step)!, everyItem) is { } changed ? map.With(step, changed) : null;
    }

    private YamlList? ApplyInList(YamlList list, string path, bool everyItem)
    {
        var step = path.Split('.')[0];
        var (indexes, rest) = Pick(list.Items, path);
        if (indexes.Length == 0 && (step == Append || step == list.Items.Count.ToString(CultureInfo.InvariantCulture)))
        {
            return list with { Items = [.. list.Items, ApplyTo(null, rest)] };
        }

        var items = list.Items.ToArray<YamlValue?>();
        var changes = 0;
        foreach (var index in indexes)
        {
            if (Apply(items[index], rest, everyItem || indexes.Length > 1) is { } changed)
            {
                items[index] = changed is YamlText { Text: null } ? null : changed;
                changes++;
            }
        }

        if (changes > 0 || everyItem)
        {
            return changes > 0 ? list with { Items = [.. items.OfType<YamlValue>()] } : null;
        }

        var labels = list.Items.Select(BasicKind.LabelOf).OfType<string>().Distinct().ToList();
        throw Value.Origin.Error(
            indexes.Length > 0
                ? $"No item has '{Spelling.Short(rest)}'."
                : $"The list has no item '{Spelling.Short(step)}'.",
            indexes.Length == 0 && labels.Count > 0
                ? Spelling.Suggest(step, labels)
                : $"Give an item's name, its index from 0, or '{Append}' to add one.");
    }
}
