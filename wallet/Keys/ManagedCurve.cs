using System.Security.Cryptography;
using NBitcoin.Secp256k1;

namespace Exchange.Wallet.Keys;

/// <summary>NBitcoin's port of libsecp256k1, which runs wherever .NET does.</summary>
internal sealed class ManagedCurve : EllipticCurve
{
    public override bool TryDerive(ReadOnlySpan<byte> secret, Span<byte> point)
    {
        if (!ECPrivKey.TryCreate(secret, out var key))
        {
            return false;
        }

        using (key)
        {
            key.CreatePubKey().WriteToSpan(compressed: false, point, out _);
            return true;
        }
    }

    public override int Sign(ReadOnlySpan<byte> secret, ReadOnlySpan<byte> digest, Span<byte> rs)
    {
        using var key = ECPrivKey.Create(secret);
        if (!key.TrySignRecoverable(digest, out var signature) || signature is null)
        {
            throw new CryptographicException("The key cannot sign.");
        }

        signature.WriteToSpanCompact(rs, out var parity);
        return parity;
    }

    public override bool TryRecover(ReadOnlySpan<byte> digest, ReadOnlySpan<byte> rs, int parity, Span<byte> point)
    {
        if (!SecpRecoverableECDSASignature.TryCreateFromCompact(rs, parity, out var signature)
            || !ECPubKey.TryRecover(Context.Instance, signature!, digest, out var key))
        {
            return false;
        }

        key.WriteToSpan(compressed: false, point, out _);
        return true;
    }
}
