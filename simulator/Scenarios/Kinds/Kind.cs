using Exchange.Rules;

namespace Exchange.Simulator.Scenarios;

/// <summary>The kinds of value that a scenario's key can hold. Times and series are in the other parts.</summary>
public static partial class Kind
{
    private const decimal LargestAmount = 1_000_000_000_000;

    public static Kind<string> Text => BasicKind.Text;

    public static Kind<bool> Flag => BasicKind.Flag;

    /// <inheritdoc cref="BasicKind.Price"/>
    public static Kind<Price> Price => BasicKind.Price;

    /// <inheritdoc cref="BasicKind.Fee"/>
    public static Kind<Price> Fee => BasicKind.Fee;

    /// <summary>An amount that is never negative.</summary>
    public static Kind<Money> Money => Exact(0, LargestAmount).Select(Rules.Money.FromAmount);

    /// <summary>What a participant, zone or device is called.</summary>
    public static Kind<string> Name => BasicKind.Name;

    /// <summary>A file that exists, as a path that can be opened.</summary>
    public static Kind<string> File => new(
        setting => setting.Context.ExistingFile(setting, Text.Read(setting)),
        () => SchemaParts.Typed("string", "file"));

    /// <summary>A participant's name, as its number.</summary>
    public static Kind<int> Participant => new(
        setting => setting.Context.ParticipantNumber(setting, Text.Read(setting)),
        () => SchemaParts.Typed("string", "participant"));

    /// <summary>A zone's name, as its number.</summary>
    public static Kind<int> Zone => new(
        setting => setting.Context.ZoneNumber(setting, Text.Read(setting)),
        () => SchemaParts.Typed("string", "zone"));

    /// <summary>Any YAML, left unread.</summary>
    public static Kind<Setting> Any => new(setting => setting, () => new() { [SchemaParts.Kind] = "any" });

    public static Kind<double> Number(double min, double max) => BasicKind.Number(min, max);

    /// <inheritdoc cref="BasicKind.Positive"/>
    public static Kind<double> Positive(double max) => BasicKind.Positive(max);

    /// <inheritdoc cref="BasicKind.Exact"/>
    public static Kind<decimal> Exact(decimal min, decimal max) => BasicKind.Exact(min, max);

    public static Kind<int> Whole(int min, int max) => BasicKind.Whole(min, max);

    /// <inheritdoc cref="BasicKind.Choice(string[])"/>
    public static Kind<string> Choice(params string[] words) => BasicKind.Choice(words);

    /// <inheritdoc cref="BasicKind.Choice{T}()"/>
    public static Kind<T> Choice<T>()
        where T : struct, Enum => BasicKind.Choice<T>();

    /// <inheritdoc cref="BasicKind.Map"/>
    public static Kind<T> Map<T>(IReadOnlyList<Key> keys, Func<Settings, T> build) => BasicKind.Map(keys, build);

    /// <inheritdoc cref="BasicKind.Tagged"/>
    public static Kind<T> Tagged<T>(string tag, params IReadOnlyList<Variant<T>> variants) =>
        BasicKind.Tagged(tag, variants);

    public static Kind<IReadOnlyList<T>> List<T>(Kind<T> item) => BasicKind.List(item);

    /// <inheritdoc cref="BasicKind.Pairs"/>
    public static Kind<IReadOnlyList<(TKey Key, T Value)>> Pairs<TKey, T>(Kind<TKey> key, Kind<T> value) =>
        BasicKind.Pairs(key, value);

    /// <inheritdoc cref="BasicKind.Either"/>
    public static Kind<T> Either<T>(
        Kind<T>? text = null, Kind<T>? map = null, Kind<T>? list = null, Kind<T>? number = null) =>
        BasicKind.Either(text, map, list, number);
}
