using System.Buffers.Binary;
using System.Text;
using Org.BouncyCastle.Crypto.Digests;

namespace Exchange.Bindings;

/// <summary>Thirty-two bytes: a Keccak-256 digest, or any other word of the EVM.</summary>
public readonly record struct Hash
{
    public const int Size = 32;

    [ThreadStatic]
    private static KeccakDigest? t_keccak;

    private readonly UInt128 _high;
    private readonly UInt128 _low;

    public Hash(ReadOnlySpan<byte> bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(bytes.Length, Size);
        _high = BinaryPrimitives.ReadUInt128BigEndian(bytes);
        _low = BinaryPrimitives.ReadUInt128BigEndian(bytes[16..]);
    }

    public static Hash Keccak(ReadOnlySpan<byte> data)
    {
        var keccak = t_keccak ??= new KeccakDigest(256);
        Span<byte> digest = stackalloc byte[Size];
        keccak.BlockUpdate(data);
        keccak.DoFinal(digest);
        return new Hash(digest);
    }

    public static Hash Keccak(string text) => Keccak(Encoding.UTF8.GetBytes(text));

    public static Hash Parse(string text) => new(Hex.Decode(text));

    public void CopyTo(Span<byte> destination)
    {
        BinaryPrimitives.WriteUInt128BigEndian(destination, _high);
        BinaryPrimitives.WriteUInt128BigEndian(destination[16..], _low);
    }

    public byte[] ToArray()
    {
        var bytes = new byte[Size];
        CopyTo(bytes);
        return bytes;
    }

    public override string ToString() => Hex.Encode(ToArray());
}
