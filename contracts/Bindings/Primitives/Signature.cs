namespace Exchange.Bindings;

/// <summary>
/// An ECDSA signature in the compact form of EIP-2098: <c>r</c>, then <c>s</c> with the parity on top.
/// </summary>
public readonly record struct Signature(Hash R, Hash ParityAndS)
{
    public const int Size = 64;

    private const byte ParityBit = 0x80;

    public Signature(ReadOnlySpan<byte> compact)
        : this(new Hash(compact[..Hash.Size]), new Hash(compact[Hash.Size..]))
    {
    }

    /// <summary>Joins <c>r</c> and <c>s</c>, of which <c>s</c> must be in the lower half, with the parity.</summary>
    public static Signature Join(ReadOnlySpan<byte> rs, int parity)
    {
        Span<byte> compact = stackalloc byte[Size];
        rs.CopyTo(compact);
        compact[Hash.Size] |= parity == 0 ? (byte)0 : ParityBit;
        return new Signature(compact);
    }

    /// <summary>Reads the compact form, or the 65 bytes <c>r, s, v</c> that most wallets print.</summary>
    public static bool TryRead(ReadOnlySpan<byte> bytes, out Signature signature)
    {
        if (bytes.Length == Size)
        {
            signature = new Signature(bytes);
            return true;
        }

        var valid = bytes is [.., 0 or 1 or 27 or 28] && bytes.Length == Size + 1 && bytes[Hash.Size] < ParityBit;
        signature = valid ? Join(bytes[..Size], bytes[Size] % 27) : default;
        return valid;
    }

    /// <summary>Writes <c>r</c> and <c>s</c>, and returns the parity.</summary>
    public int Split(Span<byte> rs)
    {
        CopyTo(rs);
        var parity = rs[Hash.Size] >> 7;
        rs[Hash.Size] &= ParityBit - 1;
        return parity;
    }

    public void CopyTo(Span<byte> destination)
    {
        R.CopyTo(destination);
        ParityAndS.CopyTo(destination[Hash.Size..]);
    }

    public byte[] ToArray()
    {
        var bytes = new byte[Size];
        CopyTo(bytes);
        return bytes;
    }

    /// <summary>The 65 bytes <c>r, s, v</c>, with <c>v</c> 27 or 28.</summary>
    public byte[] ToLongForm()
    {
        var bytes = new byte[Size + 1];
        bytes[Size] = (byte)(27 + Split(bytes));
        return bytes;
    }

    public override string ToString() => Hex.Encode(ToLongForm());
}
