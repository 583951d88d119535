using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using Exchange.Rules;
using Nethereum.ABI.FunctionEncoding;
using Nethereum.ABI.Model;

namespace Exchange.Bindings;

// Arguments may be integers, enums, text, bytes, the units of the rules, addresses, hashes, signatures, lists of these,
// and C# tuples for Solidity structs.
public sealed partial class Artifact
{
    internal const string UseTypedCalls =
        "Use the typed methods of the contract's class, or Nethereum's messages with ChainClient.Web3.";

    [Obsolete(UseTypedCalls)]
    public ContractCall Create(params object[] arguments) =>
        new(null, [.. Hex.Decode(Bytecode), .. Encode(Abi.Constructor?.InputParameters ?? [], arguments)]);

    [Obsolete(UseTypedCalls)]
    public ContractCall Call(Address contract, string function, params object[] arguments)
    {
        var called = FunctionNamed(function, arguments.Length);
        return new(contract, [.. Hex.Decode(called.Sha3Signature), .. Encode(called.InputParameters, arguments)]);
    }

    [Obsolete(UseTypedCalls)]
    public AbiValues DecodeAnswer(string function, byte[] answer) =>
        AbiValues.Decode(FunctionNamed(function).OutputParameters, answer);

    [Obsolete("Use OrdersIn, ReadingsIn and the like of the contract's class.")]
    public IEnumerable<AbiValues> DecodeCalls(string function, byte[] data)
    {
        var called = FunctionNamed(function);
        return CallData.ArgumentsIn(data, called).Select(call => AbiValues.Decode(called.InputParameters, call));
    }

    [Obsolete("Use MarketContracts.Decode.")]
    public (string Name, AbiValues Fields)? DecodeEvent(Log log) =>
        log.Topics is [var topic, ..]
        && Array.Find(Abi.Events, known => Hash.Parse(known.Sha3Signature) == topic) is { } found
            ? (found.Name, new AbiValues(
                new EventTopicDecoder().DecodeDefaultTopics(found, log.TopicsInHex(), Hex.Encode(log.Data))))
            : null;

    /// <summary>Among overloads, the one with the fewest parameters that takes so many arguments.</summary>
    internal FunctionABI FunctionNamed(string name, int arguments = 0) =>
        Abi.Functions.Where(function => function.Name == name && function.InputParameters.Length >= arguments)
            .MinBy(function => function.InputParameters.Length)
        ?? throw new KeyNotFoundException($"The contract has no function {name} that takes these arguments.");

    private static byte[] Encode(Parameter[] parameters, object[] arguments) =>
        new ParametersEncoder().EncodeParameters(parameters, [.. arguments.Select(ForNethereum)]);

    private static object ForNethereum(object? value) => value switch
    {
        byte[] or string or bool or BigInteger or int or uint or long or ulong => value,
        Int128 number => (BigInteger)number,
        Enum choice => Convert.ToInt64(choice, null),
        Address address => address.ToHex(),
        Hash hash => hash.ToArray(),
        Signature signature => signature.ToArray(),
        Slot slot => slot.Number,
        Energy energy => energy.WattHours,
        Price price => price.Millionths,
        Money money => (BigInteger)money.Billionths,
        Temperature temperature => temperature.Millidegrees,
        ITuple fields => Enumerable.Range(0, fields.Length).Select(i => ForNethereum(fields[i])).ToArray(),
        IEnumerable items => items.Cast<object>().Select(ForNethereum).ToArray(),
        _ => throw new ArgumentException($"A {value?.GetType().Name} has no ABI encoding.", nameof(value)),
    };
}

public abstract partial record Contract
{
    [Obsolete(Artifact.UseTypedCalls)]
    public ContractCall Call(string function, params object[] arguments) => Artifact.Call(Address, function, arguments);

    [Obsolete(Artifact.UseTypedCalls)]
    public async Task<AbiValues> ViewAsync(string function, object[] arguments, CancellationToken cancellation)
    {
        var answer = await Chain.CallAsync(Call(function, arguments), from: null, Block, cancellation);
        return answer.Length > 0
            ? AbiValues.Decode(Artifact.FunctionNamed(function, arguments.Length).OutputParameters, answer)
            : throw NoContract();
    }
}
