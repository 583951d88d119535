using System.Diagnostics.CodeAnalysis;

namespace Exchange.Bindings;

/// <summary>An EIP-712 typed message.</summary>
public interface IMessage
{
    Hash StructHash();
}

/// <summary>A message with its signature, which nobody has checked yet.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "It is signed with a key, not with a plus or minus.")]
public readonly record struct Signed<T>(T Message, Signature Signature)
    where T : IMessage;

/// <summary>The EIP-712 domain, which binds a message to one contract on one chain.</summary>
public sealed class SigningDomain
{
    private static readonly Hash s_type =
        Hash.Keccak("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");

    public SigningDomain(long chainId, Address exchange, string name = "Exchange", string version = "1")
    {
        var hasher = new StructHasher(stackalloc byte[StructHasher.BufferSize], s_type);
        hasher.Add(Hash.Keccak(name));
        hasher.Add(Hash.Keccak(version));
        hasher.Add(chainId);
        hasher.Add(exchange);
        Separator = hasher.Finish();
    }

    public Hash Separator { get; }

    /// <summary>The hash that a key signs.</summary>
    public Hash Digest<T>(in T message)
        where T : IMessage
    {
        Span<byte> bytes = stackalloc byte[2 + (2 * Hash.Size)];
        bytes[0] = 0x19;
        bytes[1] = 0x01;
        Separator.CopyTo(bytes[2..]);
        message.StructHash().CopyTo(bytes[(2 + Hash.Size)..]);
        return Hash.Keccak(bytes);
    }
}
