using System.Text;
using Exchange.Bindings;

namespace Exchange.Wallet.Keys;

/// <summary>Finds who made a signature, as the contracts do.</summary>
public static class Signers
{
    /// <returns>Null if no key could have made it.</returns>
    public static Address? Recover(Hash digest, Signature signature)
    {
        Span<byte> bytes = stackalloc byte[Hash.Size];
        Span<byte> rs = stackalloc byte[Signature.Size];
        Span<byte> point = stackalloc byte[EllipticCurve.PointSize];
        digest.CopyTo(bytes);
        var parity = signature.Split(rs);
        return EllipticCurve.Fastest.TryRecover(bytes, rs, parity, point)
            ? Address.From(Hash.Keccak(point[1..]))
            : null;
    }

    /// <returns>Null if no key could have made its signature.</returns>
    public static Address? Signer<T>(this Signed<T> message, SigningDomain domain)
        where T : IMessage => Recover(domain.Digest(message.Message), message.Signature);

    /// <summary>The digest of a personal message (EIP-191), which no transaction or order can share.</summary>
    public static Hash PersonalDigest(ReadOnlySpan<byte> message) =>
        Hash.Keccak([.. Encoding.ASCII.GetBytes($"\u0019Ethereum Signed Message:\n{message.Length}"), .. message]);
}
