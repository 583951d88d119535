using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>Where something was written: a file and its line, or a command-line option.</summary>
public readonly record struct Origin(string Source, int? Line = null)
{
    /// <summary>The folder that paths written here are relative to; null for the scenario's own.</summary>
    public string? Folder { get; init; }

    public BadInputException Error(string cause, string? remedy = null) => new(cause, remedy, Source, Line);

    public override string ToString() => Line is null ? Source : $"{Source}, line {Line}";
}

/// <summary>An immutable piece of YAML with aliases resolved.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract record YamlValue(Origin Origin);

/// <summary>A single value. Its text is null where the YAML gives none.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record YamlText(Origin Origin, string? Text) : YamlValue(Origin);

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record YamlList(Origin Origin, IReadOnlyList<YamlValue> Items) : YamlValue(Origin);

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record YamlMap(Origin Origin, IReadOnlyList<YamlEntry> Entries) : YamlValue(Origin)
{
    /// <summary>The value under a key, or null where the key is absent or has none.</summary>
    public YamlValue? Find(string key)
    {
        foreach (var entry in Entries)
        {
            if (entry.Key == key)
            {
                return entry.Value is YamlText { Text: null } ? null : entry.Value;
            }
        }

        return null;
    }

    /// <summary>A copy with one key set, in its old place if it had one.</summary>
    public YamlMap With(string key, YamlValue value) => this with
    {
        Entries = Entries.Any(entry => entry.Key == key)
            ? [.. Entries.Select(entry => entry.Key == key ? entry with { Value = value } : entry)]
            : [.. Entries, new YamlEntry(key, value.Origin, value)],
    };

    public YamlMap Without(string key) => this with { Entries = [.. Entries.Where(entry => entry.Key != key)] };
}

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record YamlEntry(string Key, Origin Origin, YamlValue Value);
