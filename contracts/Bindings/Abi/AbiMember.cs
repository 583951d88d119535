using System.Text.Json;
using Nethereum.ABI;
using Nethereum.ABI.Model;

namespace Exchange.Bindings;

/// <summary>A function, event or error of an ABI. <paramref name="Topic"/> is the hash of its signature.</summary>
internal sealed record AbiMember(string Name, Hash Topic, Parameter[] Inputs, Parameter[] Outputs)
{
    public byte[] Selector { get; } = Topic.ToArray()[..4];

    public static AbiMember Read(JsonElement entry)
    {
        var name = Text(entry, "name");
        var topic = Hash.Keccak(name + Signature(List(entry, "inputs")));
        return new AbiMember(name, topic, Parameters(List(entry, "inputs")), Parameters(List(entry, "outputs")));
    }

    private static Parameter[] Parameters(JsonElement[] entries) => [.. entries.Select(ReadParameter)];

    private static Parameter ReadParameter(JsonElement entry, int index)
    {
        var parameter = new Parameter(Text(entry, "type"), Text(entry, "name"), index + 1)
        {
            Indexed = entry.TryGetProperty("indexed", out var indexed) && indexed.GetBoolean(),
        };
        var type = parameter.ABIType;
        while (type is ArrayType array)
        {
            type = array.ElementType;
        }

        (type as TupleType)?.SetComponents(Parameters(List(entry, "components")));
        return parameter;
    }

    private static string Signature(JsonElement[] parameters) => "(" + string.Join(',', parameters.Select(
        entry => Text(entry, "type").Replace("tuple", Signature(List(entry, "components")), StringComparison.Ordinal)))
        + ")";

    private static string Text(JsonElement entry, string name) =>
        entry.TryGetProperty(name, out var text) ? text.GetString()! : "";

    private static JsonElement[] List(JsonElement entry, string name) =>
        entry.TryGetProperty(name, out var list) ? [.. list.EnumerateArray()] : [];
}
