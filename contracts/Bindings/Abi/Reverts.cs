using System.Text.RegularExpressions;
using Exchange.Bindings.Generated;
using Nethereum.ABI.FunctionEncoding;
using Nethereum.ABI.FunctionEncoding.Attributes;
using Nethereum.ABI.Model;
using Nethereum.Contracts;
using Nethereum.Hex.HexTypes;

namespace Exchange.Bindings;

/// <summary>
/// Puts the bytes of a revert into plain words, from the errors and NatSpec of the embedded contracts.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class Reverts
{
    private const int OverflowPanic = 0x11;

    private static readonly ErrorABI s_text = new("Error") { InputParameters = [new("string")] };
    private static readonly ErrorABI s_panic = new("Panic") { InputParameters = [new("uint256")] };

    public static RevertedException Decode(byte[] data)
    {
        if (Arguments(s_text, data) is { } text)
        {
            return new RevertedException(s_text.Name, text[0].Text);
        }

        if (Arguments(s_panic, data) is { } panic)
        {
            var fault = panic[0].Number == OverflowPanic ? "a number is too large" : "an internal check failed";
            var code = new HexBigInteger(panic[0].Number).HexValue;
            return new RevertedException(s_panic.Name, $"{fault} (panic {code}).");
        }

        foreach (var type in Errors.All)
        {
            var error = ABITypedRegistry.GetError(type);
            if (Arguments(error, data) is { } arguments)
            {
                var refusal = Explain(error.Name, arguments, Show);
                refusal.Decoded = TryDecode(type, data[CallData.SelectorSize..]);
                return refusal;
            }
        }

        return new RevertedException(
            "", data.Length == 0 ? "it gave no reason." : $"an unknown error, {Hex.Encode(data.Take(4).ToArray())}.");
    }

    /// <summary>
    /// Words a declared error, with each argument as <paramref name="show"/> writes it from its name and value.
    /// </summary>
    public static RevertedException Explain(string error, AbiValues arguments, Func<string, AbiValue, string> show)
    {
        var notices = Artifact.Names.Select(name => Artifact.Named(name).Reasons.GetValueOrDefault(error));
        var sentence = notices.FirstOrDefault(notice => notice is not null) ?? Words(error);
        var unmentioned = arguments.All.Where(field => !sentence.Contains($"`{field.Name}`", StringComparison.Ordinal));
        var details = string.Join(
            ", ", unmentioned.Select(field => $"{Words(field.Name)} {show(field.Name, field.Value)}"));
        var reason = arguments.All.Aggregate(
            char.ToLowerInvariant(sentence[0]) + sentence[1..].TrimEnd('.'),
            (text, field) => text.Replace($"`{field.Name}`", show(field.Name, field.Value)));
        return new RevertedException(error, details.Length == 0 ? $"{reason}." : $"{reason} ({details.Trim()}).")
        {
            Arguments = arguments,
        };
    }

    /// <summary>Whether an error's argument of this name is money.</summary>
    public static bool IsMoney(string name) => name is "available" or "amount" or "balance" or "needed" or "allowance";

    private static string Show(string name, AbiValue value) => IsMoney(name) ? $"{value.Money}" : $"{value}";

    private static AbiValues? Arguments(ErrorABI error, byte[] data) => CallData.HasSelector(data, error.Sha3Signature)
        ? AbiValues.TryDecode(error.InputParameters, data[CallData.SelectorSize..])
        : null;

    private static IErrorDTO? TryDecode(Type error, byte[] arguments)
    {
        try
        {
            return (IErrorDTO)new ParameterDecoder().DecodeAttributes(arguments, error);
        }
        catch (OverflowException)
        {
            // No contract gives a number beyond its declared type, but any server can.
            return null;
        }
    }

    private static string Words(string name) =>
        WordStart().Replace(name.Replace("ERC20", "Token").Trim('_'), " ").ToLowerInvariant();

    [GeneratedRegex("(?<=[a-z0-9])(?=[A-Z])")]
    private static partial Regex WordStart();
}
