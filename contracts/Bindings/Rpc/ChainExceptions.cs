using Exchange.Rules;
using Nethereum.ABI.FunctionEncoding.Attributes;
using Nethereum.Contracts;

namespace Exchange.Bindings;

/// <summary>The chain's server gave no usable answer for as long as the client would wait.</summary>
public sealed class ChainUnreachableException(string message, Exception? cause = null)
    : RefusedException(message, cause);

/// <summary>The chain's server answered a request with an error.</summary>
public sealed class ChainRefusedException(string reason) : RefusedException($"The chain refused: {reason}")
{
    /// <summary>Servers agree on no error codes, so callers go by the wording.</summary>
    public bool Mentions(params ReadOnlySpan<string> phrases)
    {
        foreach (var phrase in phrases)
        {
            if (reason.Contains(phrase, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>A contract refused a call.</summary>
/// <param name="error">The name of the Solidity error; empty if it gave none.</param>
/// <param name="reason">The same in plain words.</param>
public sealed class RevertedException(string error, string reason) : RefusedException($"The contract refused: {reason}")
{
    public string Error { get; } = error;

    public string Reason { get; } = reason;

    /// <summary>The error's arguments, if it is one that the embedded contracts declare.</summary>
    public AbiValues? Arguments { get; init; }

    /// <summary>The error as its generated class, if <see cref="Reverts.Decode"/> found a declared one.</summary>
    internal IErrorDTO? Decoded { get; set; }

    /// <summary>Whether the error has the name of a generated class's error.</summary>
    internal bool Is<TError>()
        where TError : IErrorDTO => Error == ABITypedRegistry.GetError<TError>().Name;
}
