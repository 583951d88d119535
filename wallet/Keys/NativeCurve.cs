using System.Security.Cryptography;
using Secp256k1Net;

namespace Exchange.Wallet.Keys;

/// <summary>Bitcoin Core's libsecp256k1, on the platforms for which the package carries it.</summary>
/// <param name="library">Only read after its creation, so all threads share it.</param>
internal sealed class NativeCurve(Secp256k1 library) : EllipticCurve
{
    private const int OpaquePointSize = 64;
    private const int OpaqueSignatureSize = 65;

    public static NativeCurve? TryLoad()
    {
        try
        {
            return new NativeCurve(new Secp256k1());
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The package reports a missing or unloadable library in several ways, plain Exception among them.
            return null;
        }
    }

    public override bool TryDerive(ReadOnlySpan<byte> secret, Span<byte> point)
    {
        Span<byte> opaque = stackalloc byte[OpaquePointSize];
        return library.EcPubkeyCreate(opaque, secret) && Serialize(opaque, point);
    }

    public override int Sign(ReadOnlySpan<byte> secret, ReadOnlySpan<byte> digest, Span<byte> rs)
    {
        Span<byte> opaque = stackalloc byte[OpaqueSignatureSize];
        return library.EcdsaSignRecoverable(opaque, digest, secret)
            && library.EcdsaRecoverableSignatureSerializeCompact(rs, out var parity, opaque)
            ? parity
            : throw new CryptographicException("The key cannot sign.");
    }

    public override bool TryRecover(ReadOnlySpan<byte> digest, ReadOnlySpan<byte> rs, int parity, Span<byte> point)
    {
        Span<byte> signature = stackalloc byte[OpaqueSignatureSize];
        Span<byte> opaque = stackalloc byte[OpaquePointSize];
        return library.EcdsaRecoverableSignatureParseCompact(signature, rs, parity)
            && library.EcdsaRecover(opaque, signature, digest)
            && Serialize(opaque, point);
    }

    private bool Serialize(ReadOnlySpan<byte> opaque, Span<byte> point)
    {
        nuint length = PointSize;
        return library.EcPubkeySerialize(point, ref length, opaque, Secp256k1EcFlags.Uncompressed);
    }
}
