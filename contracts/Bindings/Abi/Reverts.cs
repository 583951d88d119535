using System.Text.RegularExpressions;
using Nethereum.ABI.Model;

namespace Exchange.Bindings;

/// <summary>Puts the bytes of a revert into plain words, from the errors and NatSpec of the embedded contracts.</summary>
public static partial class Reverts
{
    private static readonly AbiMember s_text = new("Error", Hash.Keccak("Error(string)"), [new Parameter("string")], []);
    private static readonly AbiMember s_panic = new("Panic", Hash.Keccak("Panic(uint256)"), [new Parameter("uint256")], []);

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
                    return new RevertedException(error.Name, Explain(error.Name, arguments, artifact))
                    {
                        Arguments = arguments,
                    };
                }
            }
        }

        return new RevertedException(
            "", data.Length == 0 ? "it gave no reason." : $"an unknown error, {Hex.Encode(data.Take(4).ToArray())}.");
    }

    private static AbiValues? Arguments(AbiMember error, byte[] data) =>
        data.AsSpan().StartsWith(error.Selector) && data.Length >= 4 + (Hash.Size * error.Inputs.Length)
            ? AbiValues.Decode(error.Inputs, data[4..])
            : null;

    private static string Explain(string error, AbiValues arguments, Artifact artifact)
    {
        var sentence = artifact.Reasons.GetValueOrDefault(error) ?? Words(error);
        var details = string.Join(", ", arguments.All.Select(field => $"{Words(field.Name)} {field.Value}".Trim()));
        var reason = char.ToLowerInvariant(sentence[0]) + sentence[1..].TrimEnd('.').Replace("`", "");
        return details.Length == 0 ? $"{reason}." : $"{reason} ({details}).";
    }

    private static string Words(string name) =>
        WordStart().Replace(name.Replace("ERC20", "Token").Trim('_'), " ").ToLowerInvariant();

    [GeneratedRegex("(?<=[a-z0-9])(?=[A-Z])")]
    private static partial Regex WordStart();
}
