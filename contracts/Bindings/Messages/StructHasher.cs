using System.Buffers.Binary;

namespace Exchange.Bindings;

/// <summary>Builds an EIP-712 struct hash field by field, in a buffer that the caller keeps on the stack.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public ref struct StructHasher
{
    /// <summary>A buffer of this size holds a type hash and 23 fields.</summary>
    public const int BufferSize = 24 * Hash.Size;

    private readonly Span<byte> _words;
    private int _length;

    public StructHasher(Span<byte> buffer, Hash typeHash)
    {
        _words = buffer;
        Add(typeHash);
    }

    /// <summary>The hash of a struct whose fields are all integers.</summary>
    public static Hash OfIntegers(Hash typeHash, params ReadOnlySpan<long> fields)
    {
        var hasher = new StructHasher(stackalloc byte[BufferSize], typeHash);
        foreach (var field in fields)
        {
            hasher.Add(field);
        }

        return hasher.Finish();
    }

    /// <summary>Adds an integer of any Solidity width.</summary>
    public void Add(Int128 value)
    {
        var word = NextWord();
        word[..16].Fill(value < 0 ? byte.MaxValue : (byte)0);
        BinaryPrimitives.WriteInt128BigEndian(word[16..], value);
    }

    /// <summary>Adds a <c>bytes32</c>, or the hash of a string, byte string, array or inner struct.</summary>
    public void Add(Hash value) => value.CopyTo(NextWord());

    public void Add(Address value)
    {
        var word = NextWord();
        word.Clear();
        value.CopyTo(word[^Address.Size..]);
    }

    public readonly Hash Finish() => Hash.Keccak(_words[.._length]);

    private Span<byte> NextWord()
    {
        _length += Hash.Size;
        return _words.Slice(_length - Hash.Size, Hash.Size);
    }
}
