using System.Globalization;
using System.Text.Json.Nodes;

namespace Exchange.Simulator.Scenarios;

/// <summary>
/// The one declaration of a key in a scenario or a node's file. Reading, error messages, the JSON Schema and the
/// designer's forms all come from it.
/// </summary>
/// <example>
/// <code>
/// static readonly Key&lt;double&gt; Kwh = Key.Default("kwh", Kind.Number(0, 1e6), 9.8, "Capacity, in kWh.");
/// static readonly Key&lt;Price&gt; Cap = Key.Optional("max_price", Kind.Price, "The most that it pays.");
/// static readonly Kind&lt;Battery&gt; Shape = Kind.Map([Kwh, Cap], s => new Battery(s.Get(Kwh), s.Find(Cap)));
/// </code>
/// </example>
public abstract class Key(string name, string description, bool isRequired, YamlValue? fallback)
{
    public string Name { get; } = name;

    public string Description { get; } = description;

    public bool IsRequired { get; } = isRequired;

    internal YamlValue? Fallback { get; } = fallback;

    public static Key<T> Required<T>(string name, Kind<T> kind, string description) =>
        new(name, kind, description, isRequired: true, fallback: null);

    /// <summary>A key with no fixed default. Read it with <c>Find</c>, or give <c>Get</c> a fallback.</summary>
    public static Key<T> Optional<T>(string name, Kind<T> kind, string description) =>
        new(name, kind, description, isRequired: false, fallback: null);

    /// <summary>
    /// A key whose default is written as a user would: <c>9.8</c>, <c>true</c>, <c>"2h"</c>, <c>"[]"</c>, <c>"{}"</c>.
    /// </summary>
    public static Key<T> Default<T>(string name, Kind<T> kind, object value, string description)
    {
        var origin = new Origin($"the default of '{name}'");
        var text = value is bool flag
            ? (flag ? "true" : "false")
            : Convert.ToString(value, CultureInfo.InvariantCulture)!;
        var fallback = text is ['[' or '{', ..] ? YamlReader.ReadInline(text, origin) : new YamlText(origin, text);
        return new(name, kind, description, isRequired: false, fallback);
    }

    internal abstract object? ReadBoxed(Setting setting);

    internal abstract JsonObject KindSchema();
}

public sealed class Key<T> : Key
{
    private readonly Kind<T> _kind;

    internal Key(string name, Kind<T> kind, string description, bool isRequired, YamlValue? fallback)
        : base(name, description, isRequired, fallback) => _kind = kind;

    /// <summary>The same key, with its value converted or checked further.</summary>
    internal Key<TOut> Select<TOut>(Func<T, Setting, TOut> convert) =>
        new(Name, _kind.Select(convert), Description, IsRequired, Fallback);

    internal override object? ReadBoxed(Setting setting) => _kind.Read(setting);

    internal override JsonObject KindSchema() => _kind.Schema();
}
