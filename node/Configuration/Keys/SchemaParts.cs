using System.Text.Json.Nodes;

namespace Exchange.Simulator.Scenarios;

/// <summary>The pieces from which kinds make their JSON Schema.</summary>
internal static class SchemaParts
{
    /// <summary>Tells the designer which control suits a value.</summary>
    public const string Kind = "x-kind";

    public static JsonObject Typed(string type, string kind) => new() { ["type"] = type, [Kind] = kind };

    public static JsonObject Ranged(string type, double min, double max) =>
        new() { ["type"] = type, ["minimum"] = min, ["maximum"] = max, [Kind] = "number" };

    /// <summary>The schema of a whole file.</summary>
    public static JsonObject Document(string title, IReadOnlyList<Key> keys)
    {
        var schema = Map(keys);
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", title);
        return schema;
    }

    public static JsonObject Map(IReadOnlyList<Key> keys)
    {
        var schema = Typed("object", "map");
        schema["properties"] = new JsonObject(keys.Select(key => KeyValuePair.Create(key.Name, (JsonNode?)Of(key))));
        schema["additionalProperties"] = false;
        if (keys.Any(key => key.IsRequired))
        {
            schema["required"] = new JsonArray(
                [.. keys.Where(key => key.IsRequired).Select(key => (JsonNode)key.Name)]);
        }

        return schema;
    }

    private static JsonObject Of(Key key)
    {
        var schema = key.KindSchema();
        schema.Remove("description");
        schema.Insert(0, "description", key.Description);
        if (key.Fallback is { } fallback)
        {
            schema["default"] = ToJson(fallback);
        }

        return schema;
    }

    private static JsonNode? ToJson(YamlValue value) => value switch
    {
        YamlList list => new JsonArray([.. list.Items.Select(ToJson)]),
        YamlMap map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value)))),
        YamlText { Text: "true" or "false" } flag => flag.Text == "true",
        YamlText text when BasicKind.TryNumber(text.Text, out var number) => number,
        _ => ((YamlText)value).Text,
    };
}
