using System.Collections;
using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Exchange.Rules;
using Nethereum.ABI.FunctionEncoding;
using Nethereum.ABI.Model;

namespace Exchange.Bindings;

/// <summary>A compiled contract: its bytecode, and the encoding of its calls, answers and events.</summary>
/// <remarks>
/// Arguments may be integers, enums, text, bytes, the units of the rules, addresses, hashes, signatures, lists of
/// these, and C# tuples for Solidity structs.
/// </remarks>
public sealed class Artifact
{
    private const int SelectorSize = 4;

    private static readonly ConcurrentDictionary<string, Lazy<Artifact>> s_embedded = new();

    private readonly string _bytecode;
    private readonly Parameter[] _constructor = [];
    private readonly Dictionary<string, AbiMember> _functions = [];
    private readonly Dictionary<Hash, AbiMember> _events = [];
    private readonly List<AbiMember> _errors = [];

    /// <summary>Reads a file of <c>contracts/Bindings/Compiled</c>.</summary>
    public Artifact(Stream json)
    {
        using var document = JsonDocument.Parse(json);
        var root = document.RootElement;
        _bytecode = root.GetProperty("bytecode").GetString()!;
        foreach (var entry in root.GetProperty("abi").EnumerateArray())
        {
            var member = AbiMember.Read(entry);
            switch (entry.GetProperty("type").GetString())
            {
                case "constructor":
                    _constructor = member.Inputs;
                    break;
                case "function":
                    _functions[member.Name] = member;
                    break;
                case "event":
                    _events[member.Topic] = member;
                    break;
                case "error":
                    _errors.Add(member);
                    break;
            }
        }

        if (root.TryGetProperty("reasons", out var reasons))
        {
            Reasons = reasons.EnumerateObject().ToDictionary(pair => pair.Name, pair => pair.Value.ToString());
        }
    }

    /// <summary>The names of the contracts that this library carries.</summary>
    public static IEnumerable<string> Names =>
        typeof(Artifact).Assembly.GetManifestResourceNames().Select(file => Path.GetFileNameWithoutExtension(file));

    internal IReadOnlyList<AbiMember> Errors => _errors;

    /// <summary>The NatSpec notice of each error that has one.</summary>
    internal Dictionary<string, string> Reasons { get; } = [];

    public static Artifact Named(string name) => s_embedded.GetOrAdd(name, _ => new(() => ReadEmbedded(name))).Value;

    public ContractCall Create(params object[] arguments) =>
        new(null, [.. Hex.Decode(_bytecode), .. Encode(_constructor, arguments)]);

    public ContractCall Call(Address contract, string function, params object[] arguments)
    {
        var member = _functions[function];
        return new ContractCall(contract, [.. member.Selector, .. Encode(member.Inputs, arguments)]);
    }

    public AbiValues DecodeAnswer(string function, byte[] answer) =>
        AbiValues.Decode(_functions[function].Outputs, answer);

    /// <returns>The function that the data calls, or null if it is none of this contract's or is malformed.</returns>
    public (string Name, AbiValues Arguments)? DecodeCall(byte[] data) =>
        _functions.Values.FirstOrDefault(member => data.AsSpan().StartsWith(member.Selector)) is { } called
        && AbiValues.TryDecode(called.Inputs, data[SelectorSize..]) is { } arguments
            ? (called.Name, arguments)
            : null;

    /// <summary>
    /// The arguments of each call of a function that a transaction's data holds: the transaction's own, or those that
    /// it passes to another contract to make, as a multi-signature wallet does.
    /// </summary>
    public IEnumerable<AbiValues> DecodeCalls(string function, byte[] data)
    {
        var member = _functions[function];
        for (var start = 0; data.AsSpan(start).IndexOf(member.Selector) is >= 0 and var found;)
        {
            start += found + SelectorSize;
            if (AbiValues.TryDecode(member.Inputs, data[start..]) is { } arguments)
            {
                yield return arguments;
            }
        }
    }

    /// <returns>Null if the log is none of this contract's events.</returns>
    public (string Name, AbiValues Fields)? DecodeEvent(Log log) =>
        log.Topics.Length > 0 && _events.TryGetValue(log.Topics[0], out var member)
            ? (member.Name, AbiValues.Decode(member.Inputs, log))
            : null;

    private static Artifact ReadEmbedded(string name)
    {
        using var json = typeof(Artifact).Assembly.GetManifestResourceStream(name + ".json")
            ?? throw new ArgumentException($"No contract named {name} is compiled in.", nameof(name));
        return new Artifact(json);
    }

    private static byte[] Encode(Parameter[] parameters, object[] arguments) =>
        new ParametersEncoder().EncodeParameters(parameters, [.. arguments.Select(Lower)]);

    /// <summary>Turns a value of this project into the one that Nethereum's encoder expects.</summary>
    private static object Lower(object? value) => value switch
    {
        byte[] or string or bool or BigInteger => value,
        int number => new BigInteger(number),
        uint number => new BigInteger(number),
        long number => new BigInteger(number),
        ulong number => new BigInteger(number),
        Int128 number => (BigInteger)number,
        Enum choice => new BigInteger(Convert.ToInt64(choice, null)),
        Address address => Hex.Encode(address.ToArray()),
        Hash hash => hash.ToArray(),
        Signature signature => signature.ToArray(),
        Slot slot => new BigInteger(slot.Number),
        Energy energy => new BigInteger(energy.WattHours),
        Price price => new BigInteger(price.Millionths),
        Money money => (BigInteger)money.Billionths,
        Temperature temperature => new BigInteger(temperature.Millidegrees),
        ITuple fields => Enumerable.Range(0, fields.Length).Select(i => Lower(fields[i])).ToArray(),
        IEnumerable items => items.Cast<object>().Select(Lower).ToArray(),
        _ => throw new ArgumentException($"A {value?.GetType().Name} has no ABI encoding.", nameof(value)),
    };
}
