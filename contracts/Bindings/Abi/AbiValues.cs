using System.Collections;
using System.Numerics;
using Exchange.Rules;
using Nethereum.ABI.FunctionEncoding;
using Nethereum.ABI.Model;

namespace Exchange.Bindings;

/// <summary>Decoded arguments, answers or fields, by name or by place, for code that shows any of them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class AbiValues
{
    private readonly List<ParameterOutput> _values;

    internal AbiValues(List<ParameterOutput> values) => _values = values;

    public IEnumerable<(string Name, AbiValue Value)> All =>
        _values.Select(value => (value.Parameter.Name, new AbiValue(value.Result)));

    public AbiValue this[int place] => new(_values[place].Result);

    public AbiValue this[string name] => new((_values.Find(value => value.Parameter.Name == name)
        ?? throw new KeyNotFoundException($"The ABI has no field {name} here.")).Result);

    internal static AbiValues Decode(Parameter[] parameters, byte[] data) =>
        new(parameters.Length == 0 ? [] : new ParameterDecoder().DecodeDefaultData(data, parameters));

    /// <summary>Decodes bytes from anyone; null if they do not have that shape.</summary>
    internal static AbiValues? TryDecode(Parameter[] parameters, byte[] data) =>
        AbiBounds.Fit(parameters, data) ? Decode(parameters, data) : null;
}

/// <summary>One decoded value, to be read as the type that the contract declares.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct AbiValue(object value)
{
    public BigInteger Number => (BigInteger)value;

    /// <summary>
    /// A number of 32 bits at most. An unsigned one beyond <see cref="int.MaxValue"/> comes out negative.
    /// </summary>
    public int Count => unchecked((int)Whole);

    public long Whole => (long)Number;

    public bool Flag => (bool)value;

    public string Text => (string)value;

    public byte[] Bytes => (byte[])value;

    public Address Address => Address.FromHex(Text);

    public Hash Hash => new(Bytes);

    /// <summary>An unsigned number as its 32 bytes.</summary>
    public Hash Word => AbiNumbers.AsWord(Number);

    /// <summary>A slot beyond any that a market can reach stands for all later ones.</summary>
    public Slot Slot => AbiNumbers.AsSlot(Whole);

    /// <summary>A slot that is stored as one more than its number, so that zero can mean none.</summary>
    public Slot? SlotBefore => AbiNumbers.AsOptionalSlot(Whole);

    public Energy Energy => new(Whole);

    public Price Price => new(Whole);

    public Money Money => AbiNumbers.AsMoney(Number);

    /// <summary>The fields of a struct.</summary>
    public AbiValues Fields => new((List<ParameterOutput>)value);

    public AbiValue this[string field] => Fields[field];

    public IEnumerable<AbiValue> Items => ((IEnumerable)value).Cast<object>().Select(item => new AbiValue(item));

    public override string ToString() => value switch
    {
        byte[] bytes => Hex.Encode(bytes),
        List<ParameterOutput> { Count: > 0 } => "{…}",
        ICollection list => $"[{list.Count} {(list.Count == 1 ? "item" : "items")}]",
        _ => $"{value}",
    };
}
