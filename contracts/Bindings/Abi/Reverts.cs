using System.Text.RegularExpressions;
using Nethereum.ABI.Model;

namespace Exchange.Bindings;

/// <summary>
/// Puts the bytes of a revert into plain words, from the errors and NatSpec of the embedded contracts.
/// </summary>
public static partial class Reverts
{
    private static readonly AbiMember s_text = new(
        "Error", Hash.Keccak("Error(string)"), [new Parameter("string")], []);
    private static readonly AbiMember s_panic = new(
        "Panic", Hash.Keccak("Panic(uint256)"), [new Parameter("uint256")], []);

    public static RevertedException Decode(byte[] data)
    {
        if (Arguments(s_text, data) is { } text)
        {
            return new RevertedException(s_text.Name, text[0].Text);
        }

        if (Arguments(s_panic, data) is { } panic)
        {
            var fault = panic[0].Number == 0x11 ? "a number is too large" : "an internal check failed";
            return new RevertedException(s_panic.Name, $"{fault} (panic {Quantity.Encode(panic[0].Number)}).");
        }

        foreach (var artifact in Artifact.Names.Select(Artifact.Named))
        {
            foreach (var error in artifact.Errors)
            {
                if (Arguments(error, data) is { } arguments)
                {
                    return Explain(error.Name, arguments, Show);
                }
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

    private static AbiValues? Arguments(AbiMember error, byte[] data) =>
        data.AsSpan().StartsWith(error.Selector) ? AbiValues.TryDecode(error.Inputs, data[4..]) : null;

    private static string Words(string name) =>
        WordStart().Replace(name.Replace("ERC20", "Token").Trim('_'), " ").ToLowerInvariant();

    [GeneratedRegex("(?<=[a-z0-9])(?=[A-Z])")]
    private static partial Regex WordStart();
}
