using System.Collections.Concurrent;
using System.Text.Json;
using Nethereum.ABI.ABIDeserialisation;
using Nethereum.ABI.Model;

namespace Exchange.Bindings;

/// <summary>A compiled contract: its bytecode, its ABI and the wording of its errors.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class Artifact
{
    private static readonly ConcurrentDictionary<string, Lazy<Artifact>> s_embedded = new();

    private readonly Lazy<ContractABI> _abi;

    /// <summary>Reads a file of <c>contracts/Bindings/Compiled</c>.</summary>
    public Artifact(Stream json)
    {
        using var document = JsonDocument.Parse(json);
        var root = document.RootElement;
        var abi = root.GetProperty("abi").GetRawText();
        _abi = new(() => new ABIJsonDeserialiser().DeserialiseContract(abi));
        Bytecode = root.GetProperty("bytecode").GetString()!;
        if (root.TryGetProperty("reasons", out var reasons))
        {
            Reasons = reasons.EnumerateObject().ToDictionary(pair => pair.Name, pair => pair.Value.ToString());
        }
    }

    /// <summary>The names of the contracts that this library carries.</summary>
    public static IEnumerable<string> Names =>
        typeof(Artifact).Assembly.GetManifestResourceNames().Select(file => Path.GetFileNameWithoutExtension(file));

    internal ContractABI Abi => _abi.Value;

    internal string Bytecode { get; }

    /// <summary>The NatSpec notice of each error that has one.</summary>
    internal Dictionary<string, string> Reasons { get; } = [];

    public static Artifact Named(string name) => s_embedded.GetOrAdd(name, _ => new(() => ReadEmbedded(name))).Value;

    /// <summary>Decodes a call of any function, to show it.</summary>
    /// <returns>Null if the data calls none of this contract's functions, or is malformed.</returns>
    public (string Name, AbiValues Arguments)? DecodeCall(byte[] data) =>
        Array.Find(Abi.Functions, function => CallData.HasSelector(data, function.Sha3Signature)) is { } called
        && AbiValues.TryDecode(called.InputParameters, data[CallData.SelectorSize..]) is { } arguments
            ? (called.Name, arguments)
            : null;

    private static Artifact ReadEmbedded(string name)
    {
        using var json = typeof(Artifact).Assembly.GetManifestResourceStream(name + ".json")
            ?? throw new ArgumentException($"No contract named {name} is compiled in.", nameof(name));
        return new Artifact(json);
    }
}
