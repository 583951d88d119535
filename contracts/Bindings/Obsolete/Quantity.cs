using System.Numerics;
using System.Text.Json;
using Nethereum.Hex.HexTypes;

namespace Exchange.Bindings;

[Obsolete("Use Nethereum's HexBigInteger.")]
public static class Quantity
{
    public static string Encode(BigInteger value) => new HexBigInteger(value).HexValue;

    public static BigInteger Decode(JsonElement value) => new HexBigInteger(value.GetString()).Value;
}
