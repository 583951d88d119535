using Exchange.Bindings;
using Exchange.Wallet.Keys;
using Nethereum.Signer;

namespace Exchange.Benchmarks;

internal sealed class SignaturesBenchmark : Benchmark
{
    public override string Description => "Signing and recovery on one core, beside Nethereum's signer.";

    public override Task RunAsync(CancellationToken cancellation)
    {
        var key = Key.FromLabel("benchmark");
        var secret = key.Export();
        var digest = Hash.Keccak("order");
        var bytes = digest.ToArray();
        var signature = key.Sign(digest);
        var theirKey = new EthECKey(secret, isPrivate: true);
        var theirSignature = theirKey.SignAndCalculateV(bytes);
        var theirSigning = PerSecond(() => theirKey.SignAndCalculateV(bytes));
        var theirRecovery = PerSecond(() => EthECKey.RecoverFromSignature(theirSignature, bytes).GetPublicAddress());
        ReportBeside("Signatures", PerSecond(() => key.Sign(digest)), "a second", "Nethereum", theirSigning);
        ReportBeside(
            "Recoveries", PerSecond(() => Signers.Recover(digest, signature)), "a second", "Nethereum", theirRecovery);

        var managed = new ManagedCurve();
        var rs = new byte[Signature.Size];
        Report("Signatures without the native library", PerSecond(() => managed.Sign(secret, bytes, rs)), "a second");
        return Task.CompletedTask;
    }
}
