using Exchange.Node.Configuration;
using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// A YAML map checked against its declared keys. Each value is read when first asked for and then kept, so that one
/// section may depend on another. Once loading ends all have been read, and it is safe to share between threads.
/// </summary>
public sealed class Settings
{
    private readonly YamlMap _map;
    private readonly IReadOnlyList<Key> _keys;
    private readonly Dictionary<Key, object?> _values = [];

    internal Settings(Setting setting, IReadOnlyList<Key> keys)
    {
        var value = setting.Context.IsNodeFile ? NodeFile.MatchKeys(setting, keys) : setting.Value;
        _map = value as YamlMap ?? throw setting.Expected(
            "a map", $"Its keys are: {string.Join(", ", keys.Select(key => key.Name))}.");
        _keys = keys;
        Self = setting;
        foreach (var entry in _map.Entries)
        {
            if (!keys.Any(key => key.Name == entry.Key))
            {
                throw setting.ErrorAt(entry.Origin, $"Unknown key '{Spelling.Short(entry.Key)}'.", Remedy(entry));
            }
        }
    }

    /// <summary>The map as a whole, for its path and origin.</summary>
    public Setting Self { get; }

    public ScenarioContext Context => Self.Context;

    /// <summary>Whether the user wrote the key.</summary>
    public bool Has(Key key) => _map.Find(key.Name) is not null;

    /// <summary>The key's value or its default; an error if it has neither.</summary>
    public T Get<T>(Key<T> key) => Read(key) is { } value ? (T)value : throw Missing(key);

    public T Get<T>(Key<T> key, T fallback) => Read(key) is { } value ? (T)value : fallback;

    /// <summary>An error at this map.</summary>
    public BadInputException Error(string cause, string? remedy = null) => Self.Error(cause, remedy);

    /// <summary>An error at one key's value, or at the map where the key is absent.</summary>
    public BadInputException Error(Key key, string cause, string? remedy = null) => At(key).Error(cause, remedy);

    public Setting At(Key key) => Self.Child(key.Name, _map.Find(key.Name) ?? _map);

    /// <summary>Reads every key, so that no wrong value goes unnoticed.</summary>
    internal void ReadAll()
    {
        foreach (var key in _keys)
        {
            if (Read(key) is null && key.IsRequired)
            {
                throw Missing(key);
            }
        }
    }

    internal object? Read(Key key)
    {
        if (_values.TryGetValue(key, out var known))
        {
            return known;
        }

        if (!_keys.Contains(key))
        {
            throw new InvalidOperationException($"The key '{key.Name}' is not declared at '{Self.Path}'.");
        }

        var value = _map.Find(key.Name)
            ?? (key.Fallback is { } fallback ? fallback with { Origin = _map.Origin } : null);
        return _values[key] = value is null ? null : key.ReadBoxed(Self.Child(key.Name, value));
    }

    private BadInputException Missing(Key key) =>
        Error($"The key '{key.Name}' is missing.", $"Add it ({key.Description.TrimEnd('.')}).");

    private string Remedy(YamlEntry entry) => entry switch
    {
        { Value: YamlText { Text: null } } when entry.Key.All(char.IsAsciiDigit) =>
            "Write decimals with a point, not a comma.",
        { Value: YamlText { Text: null } } when entry.Key.Contains(':') => "Put a space after the colon.",
        _ => Spelling.Suggest(entry.Key, _keys.Select(key => key.Name)),
    };
}

/// <summary><c>Find</c> gives null where an optional key is absent.</summary>
public static class OptionalValues
{
    public static T? Find<T>(this Settings settings, Key<T> key)
        where T : struct => (T?)settings.Read(key);
}

/// <inheritdoc cref="OptionalValues"/>
public static class OptionalObjects
{
    public static T? Find<T>(this Settings settings, Key<T> key)
        where T : class => (T?)settings.Read(key);
}
