namespace Exchange.Wallet.Keys;

/// <summary>The operations of secp256k1 that Ethereum needs. Both libraries give the same bytes (RFC 6979).</summary>
internal abstract class EllipticCurve
{
    /// <summary>A public key, uncompressed: the byte 4, then x and y.</summary>
    public const int PointSize = 65;

    public static EllipticCurve Fastest { get; } = NativeCurve.TryLoad() ?? (EllipticCurve)new ManagedCurve();

    /// <returns>False if the secret is zero or beyond the curve's order.</returns>
    public abstract bool TryDerive(ReadOnlySpan<byte> secret, Span<byte> point);

    /// <summary>Writes <c>r</c> and the low <c>s</c>, and returns the parity.</summary>
    public abstract int Sign(ReadOnlySpan<byte> secret, ReadOnlySpan<byte> digest, Span<byte> rs);

    public abstract bool TryRecover(ReadOnlySpan<byte> digest, ReadOnlySpan<byte> rs, int parity, Span<byte> point);
}
