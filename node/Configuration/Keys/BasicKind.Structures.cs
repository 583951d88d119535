using System.Globalization;
using System.Text.Json.Nodes;

namespace Exchange.Simulator.Scenarios;

internal static partial class BasicKind
{
    /// <summary>A map with these keys and no others.</summary>
    public static Kind<T> Map<T>(IReadOnlyList<Key> keys, Func<Settings, T> build) =>
        new(setting => Build(setting, keys, build), () => SchemaParts.Map(keys));

    /// <summary>A map whose other keys depend on one of them, usually <c>type</c>.</summary>
    public static Kind<T> Tagged<T>(string tag, params IReadOnlyList<Variant<T>> variants)
    {
        var names = Choice([.. variants.Select(variant => variant.Name)]);
        var keys = variants.ToDictionary(
            variant => variant.Name,
            variant => (Key[])[Key.Required(tag, Choice(variant.Name), variant.Description), .. variant.Keys]);
        return new(Read, Schema);

        T Read(Setting setting)
        {
            var map = setting.Value as YamlMap
                ?? throw setting.Expected($"a map such as {{{tag}: {variants[0].Name}}}");
            var given = map.Find(tag) ?? throw setting.Error(
                $"The key '{tag}' is missing.",
                Spelling.Nearest(tag, map.Entries.Select(entry => entry.Key).Where(key => key != tag)) is { } slip
                    ? $"Did you mean it by '{slip}'?"
                    : $"Use one of: {string.Join(", ", keys.Keys)}.");
            var name = names.Read(setting.Child(tag, given));
            return Build(setting, keys[name], variants.First(variant => variant.Name == name).Build);
        }

        JsonObject Schema() => new()
        {
            [SchemaParts.Kind] = "tagged",
            ["x-tag"] = tag,
            ["oneOf"] = new JsonArray([.. variants.Select(variant =>
            {
                var schema = SchemaParts.Map(keys[variant.Name]);
                schema["title"] = variant.Name;
                schema["description"] = variant.Description;
                return schema;
            })]),
        };
    }

    public static Kind<IReadOnlyList<T>> List<T>(Kind<T> item) => new(
        setting => [.. Items(setting).Select(item.Read)],
        () => new() { ["type"] = "array", ["items"] = item.Schema(), [SchemaParts.Kind] = "list" });

    /// <summary>
    /// A map whose keys are the user's own, such as thresholds or times of day, in the order written.
    /// </summary>
    public static Kind<IReadOnlyList<(TKey Key, T Value)>> Pairs<TKey, T>(Kind<TKey> key, Kind<T> value) => new(
        setting => setting.Value is YamlMap map
            ? [.. map.Entries.Select(entry => (
                key.Read(setting.Child(entry.Key, new YamlText(entry.Origin, entry.Key))),
                value.Read(setting.Child(entry.Key, entry.Value))))]
            : throw setting.Expected("a map"),
        () => new() { ["type"] = "object", ["additionalProperties"] = value.Schema(), [SchemaParts.Kind] = "pairs" });

    /// <summary>
    /// A value that is read by its shape. A number goes to <paramref name="text"/> unless it has its own kind.
    /// </summary>
    public static Kind<T> Either<T>(
        Kind<T>? text = null, Kind<T>? map = null, Kind<T>? list = null, Kind<T>? number = null)
    {
        var all = new[] { number, text, map, list }.OfType<Kind<T>>().ToArray();
        return new(
            setting => (setting.Value switch
            {
                YamlMap => map,
                YamlList => list,
                _ => TryNumber(setting.Text, out _) ? number ?? text : text ?? number,
            } ?? all[0]).Read(setting),
            () => new()
            {
                ["anyOf"] = new JsonArray([.. all.Select(kind => kind.Schema())]),
                [SchemaParts.Kind] = "either",
            });
    }

    /// <summary>A map, or <c>true</c> for a map of defaults, or <c>false</c> for null.</summary>
    public static Kind<T?> Switched<T>(IReadOnlyList<Key> keys, Func<Settings, T> build)
        where T : class
    {
        var map = Map<T?>(keys, build);
        return Either(text: new Kind<T?>(ReadSwitch, Flag.Schema), map: map);

        T? ReadSwitch(Setting setting) => ParseFlag(setting.Text) switch
        {
            true => map.Read(setting with { Value = new YamlMap(setting.Value.Origin, []) }),
            false => null,
            null => throw setting.Expected(
                "true, false or settings of its own", "Write true or false to switch it on or off."),
        };
    }

    /// <summary>A map whose values are left for the loader to read in its own order.</summary>
    public static Kind<Settings> Unread(IReadOnlyList<Key> keys) =>
        new(setting => new Settings(setting, keys), () => SchemaParts.Map(keys));

    /// <summary>The items of a list, each with the path by which <c>--set</c> reaches it.</summary>
    public static IEnumerable<Setting> Items(Setting setting)
    {
        var items = (setting.Value as YamlList)?.Items
            ?? throw setting.Expected("a list", "Start each item with '- ', or put them between [ and ].");
        var labels = items.Select(LabelOf).ToArray();
        var uses = labels.OfType<string>().CountBy(label => label).ToDictionary();
        return items.Select((item, index) => setting.Child(
            labels[index] is { } label && uses[label] == 1 ? label : index.ToString(CultureInfo.InvariantCulture),
            item));
    }

    /// <summary>What a list's item goes by: its name, or else its type.</summary>
    public static string? LabelOf(YamlValue item) =>
        item is YamlMap map && (map.Find("name") ?? map.Find("type")) is YamlText { Text: { } label }
            ? Spelling.Short(label.Trim())
            : null;

    private static T Build<T>(Setting setting, IReadOnlyList<Key> keys, Func<Settings, T> build)
    {
        var settings = new Settings(setting, keys);
        settings.ReadAll();
        return build(settings);
    }
}
