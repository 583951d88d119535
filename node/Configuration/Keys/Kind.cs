using System.Text.Json.Nodes;

namespace Exchange.Simulator.Scenarios;

/// <summary>What a value may be: how to read it, and its JSON Schema.</summary>
public sealed class Kind<T>(Func<Setting, T> read, Func<JsonObject> schema)
{
    public T Read(Setting setting) => read(setting);

    public JsonObject Schema() => schema();

    public Kind<TOut> Select<TOut>(Func<T, TOut> convert) => new(setting => convert(read(setting)), schema);

    /// <summary>Converts or checks further, with the setting at hand for errors and the context.</summary>
    public Kind<TOut> Select<TOut>(Func<T, Setting, TOut> convert) =>
        new(setting => convert(read(setting), setting), schema);
}

/// <summary>One sort of a tagged map, such as the device type <c>battery</c>.</summary>
public sealed record Variant<T>(string Name, string Description, IReadOnlyList<Key> Keys, Func<Settings, T> Build);
