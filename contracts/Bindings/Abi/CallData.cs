using Nethereum.ABI.FunctionEncoding;
using Nethereum.ABI.Model;
using Nethereum.Contracts;

namespace Exchange.Bindings;

/// <summary>Turns typed messages into calls, and finds them again in the data of transactions.</summary>
internal static class CallData
{
    public const int SelectorSize = 4;

    public static ContractCall To<TMessage>(this TMessage message, Address contract)
        where TMessage : FunctionMessage => new(contract, message.GetCallData());

    public static ContractCall ToCreation<TMessage>(this TMessage message)
        where TMessage : ContractDeploymentMessage, new() => new(null, message.GetDeploymentData());

    /// <returns>The address of the new contract.</returns>
    public static async Task<Address> CreateAsync(
        this ISender sender, ContractCall creation, CancellationToken cancellation) =>
        (await sender.SendAsync(creation, cancellation)).Created!.Value;

    /// <summary>
    /// Reads each call of one function in a transaction's data: the transaction's own call, or those that it asks
    /// another contract to make, as a multi-signature wallet does.
    /// </summary>
    public static List<T> Find<TMessage, T>(byte[] data, Func<TMessage, T> read)
        where TMessage : FunctionMessage, new()
    {
        List<T> calls = [];
        foreach (var arguments in ArgumentsIn(data, ABITypedRegistry.GetFunctionABI<TMessage>()))
        {
            try
            {
                calls.Add(read(Decode<TMessage>(arguments)));
            }
            catch (OverflowException)
            {
                // The contract would refuse such a number, so these bytes are a decoy or other data.
            }
        }

        return calls;
    }

    /// <inheritdoc cref="Find{TMessage, T}"/>
    public static List<TMessage> Find<TMessage>(byte[] data)
        where TMessage : FunctionMessage, new() => Find(data, (TMessage call) => call);

    /// <summary>What follows each occurrence of a function's selector, if it has the shape of the arguments.</summary>
    public static IEnumerable<byte[]> ArgumentsIn(byte[] data, FunctionABI function)
    {
        var selector = Hex.Decode(function.Sha3Signature);
        for (var start = 0; data.AsSpan(start).IndexOf(selector) is >= 0 and var found;)
        {
            start += found + SelectorSize;
            if (AbiBounds.Fit(function.InputParameters, data.AsSpan(start)))
            {
                yield return data[start..];
            }
        }
    }

    public static bool HasSelector(byte[] data, string selector) => data.AsSpan().StartsWith(Hex.Decode(selector));

    /// <summary>Decodes arguments or return values, without a selector, into a generated class.</summary>
    public static T Decode<T>(byte[] values)
        where T : new() => (T)new ParameterDecoder().DecodeAttributes(values, typeof(T));
}
