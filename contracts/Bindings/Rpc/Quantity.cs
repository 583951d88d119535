using System.Globalization;
using System.Numerics;
using System.Text.Json;

namespace Exchange.Bindings;

/// <summary>Numbers as JSON-RPC writes them: hexadecimal, without leading zeros.</summary>
public static class Quantity
{
    public static string Encode(BigInteger value) =>
        value.IsZero ? "0x0" : "0x" + value.ToString("x", CultureInfo.InvariantCulture).TrimStart('0');

    public static BigInteger Decode(JsonElement value) => BigInteger.Parse(
        string.Concat("0", Hex.Digits(value.GetString())),
        NumberStyles.AllowHexSpecifier,
        CultureInfo.InvariantCulture);
}
