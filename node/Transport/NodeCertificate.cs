using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Exchange.Bindings;
using Exchange.Wallet.Keys;

namespace Exchange.Node.Transport;

/// <summary>
/// TLS with no certificate authority. A node makes a fresh TLS key at each start, and its certificate carries the
/// owner's signature of that key. A peer trusts it if the signer is the owner that the registry names.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class NodeCertificate
{
    // Under the arc for identifiers made from a UUID (X.667), which needs no registration.
    private const string Endorsement = "2.25.208541630797346521138466217593024310771";

    public static X509Certificate2 Create(Key owner)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={owner.Address}", key, HashAlgorithmName.SHA256);
        var signature = new AsnWriter(AsnEncodingRules.DER);
        signature.WriteOctetString(owner.Sign(Digest(request.PublicKey)).ToArray());
        request.CertificateExtensions.Add(new X509Extension(Endorsement, signature.Encode(), critical: false));

        // The registry decides how long an owner is trusted, so the dates only have to be wide.
        var now = DateTimeOffset.UtcNow;
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddYears(10));

        // Windows cannot serve TLS with a key that exists only in memory.
        return X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), password: null);
    }

    /// <returns>Who endorsed the certificate's key, or null if nobody did.</returns>
    public static Address? OwnerOf(X509Certificate2 certificate) =>
        certificate.Extensions[Endorsement]?.RawData
            is [(byte)UniversalTagNumber.OctetString, Signature.Size, .. var bytes]
        && Signature.TryRead(bytes, out var signature)
            ? Signers.Recover(Digest(certificate.PublicKey), signature)
            : null;

    private static Hash Digest(PublicKey key) =>
        Signers.PersonalDigest([.. "Exchange node TLS key\n"u8, .. key.ExportSubjectPublicKeyInfo()]);
}
