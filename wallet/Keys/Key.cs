using System.Security.Cryptography;
using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Wallet.Keys;

/// <summary>A private key. It prints as its address, so it cannot leak into a log. Any thread may sign.</summary>
public sealed class Key
{
    public const int Size = 32;

    private readonly byte[] _secret;

    /// <exception cref="BadInputException">The bytes are not a key of secp256k1.</exception>
    public Key(ReadOnlySpan<byte> secret)
    {
        Span<byte> point = stackalloc byte[EllipticCurve.PointSize];
        if (secret.Length != Size || !EllipticCurve.Fastest.TryDerive(secret, point))
        {
            throw new BadInputException("That is not a valid private key.");
        }

        _secret = secret.ToArray();
        Address = Address.From(Hash.Keccak(point[1..]));
    }

    public Address Address { get; }

    public static Key Generate() => new(RandomNumberGenerator.GetBytes(Size));

    /// <summary>
    /// A key that anyone who knows the label can make: for tests and chains that hold nothing of value.
    /// </summary>
    public static Key FromLabel(string label) => new(Hash.Keccak(label).ToArray());

    public Signature Sign(Hash digest)
    {
        Span<byte> bytes = stackalloc byte[Hash.Size];
        Span<byte> rs = stackalloc byte[Signature.Size];
        digest.CopyTo(bytes);
        var parity = EllipticCurve.Fastest.Sign(_secret, bytes, rs);
        return Signature.Join(rs, parity);
    }

    public Signed<T> Sign<T>(SigningDomain domain, T message)
        where T : IMessage => new(message, Sign(domain.Digest(message)));

    /// <summary>The secret itself, to be stored.</summary>
    public byte[] Export() => [.. _secret];

    public override string ToString() => Address.ToString();

    /// <summary>The public key, uncompressed.</summary>
    internal byte[] PublicKey()
    {
        var point = new byte[EllipticCurve.PointSize];
        EllipticCurve.Fastest.TryDerive(_secret, point);
        return point;
    }
}
