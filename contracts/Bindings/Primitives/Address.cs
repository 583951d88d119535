using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Json.Serialization;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>An account on the chain. It prints with the EIP-55 checksum.</summary>
[JsonConverter(typeof(JsonText))]
public readonly record struct Address
{
    public const int Size = 20;

    private readonly UInt128 _high;
    private readonly uint _low;

    public Address(ReadOnlySpan<byte> bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bytes.Length, Size);
        _high = BinaryPrimitives.ReadUInt128BigEndian(bytes);
        _low = BinaryPrimitives.ReadUInt32BigEndian(bytes[16..]);
    }

    public static Address Zero => default;

    /// <summary>The address that a hash ends in: of a public key, or of a contract's creation.</summary>
    public static Address From(Hash hash)
    {
        Span<byte> bytes = stackalloc byte[Hash.Size];
        hash.CopyTo(bytes);
        return new Address(bytes[^Size..]);
    }

    /// <exception cref="BadInputException">It is no address, or its mixed case betrays a typing error.</exception>
    public static Address Parse(string text, string? place = null) => TryParse(text, out var address)
        ? address
        : throw new BadInputException(
            Hex.TryDecode(text.AsSpan().Trim(), stackalloc byte[Size])
                ? "The address fails its checksum, so one of its letters or digits is wrong."
                : "That is not an address.",
            "Copy it again: 0x and 40 hexadecimal digits.",
            place);

    public static bool TryParse(string? text, out Address address)
    {
        Span<byte> bytes = stackalloc byte[Size];
        var trimmed = text.AsSpan().Trim();
        if (!Hex.TryDecode(trimmed, bytes))
        {
            address = default;
            return false;
        }

        address = new Address(bytes);
        var digits = Hex.Digits(trimmed);
        var hasChecksum = digits.ContainsAnyInRange('a', 'f') && digits.ContainsAnyInRange('A', 'F');
        return !hasChecksum || digits.SequenceEqual(Hex.Digits(address.ToString()));
    }

    public void CopyTo(Span<byte> destination)
    {
        BinaryPrimitives.WriteUInt128BigEndian(destination, _high);
        BinaryPrimitives.WriteUInt32BigEndian(destination[16..], _low);
    }

    public byte[] ToArray()
    {
        var bytes = new byte[Size];
        CopyTo(bytes);
        return bytes;
    }

    public override string ToString()
    {
        var digits = Convert.ToHexStringLower(ToArray());
        var checksum = Convert.ToHexString(Hash.Keccak(digits).ToArray());
        return "0x" + string.Concat(
            digits.Select((digit, i) => checksum[i] >= '8' ? char.ToUpperInvariant(digit) : digit));
    }

    /// <summary>Reads an address that a chain or Nethereum wrote, so without testing its checksum.</summary>
    internal static Address FromHex(string hex) => new(Hex.Decode(hex));

    /// <summary>The form that Nethereum takes, without the cost of a checksum.</summary>
    internal string ToHex() => Hex.Encode(ToArray());

    private sealed class JsonText : JsonConverter<Address>
    {
        public override Address Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            TryParse(reader.GetString(), out var address)
                ? address
                : throw new JsonException("That is not an address.");

        public override void Write(Utf8JsonWriter writer, Address value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());
    }
}
