using Exchange.Bindings;

namespace Exchange.Tests.Support;

/// <summary>Deploys the bytecode of version 1 in place of the current one. The constructors are the same.</summary>
internal sealed class Version1Sender(ISender sender) : ISender
{
    private static readonly (byte[] Current, byte[] First)[] s_code =
    [
        .. Directory.GetFiles(Path.Combine(Checkout.Root, "contracts", "solidity", "test", "version-1"), "*.json")
            .Select(Read),
    ];

    public ChainClient Chain => sender.Chain;

    public Address Address => sender.Address;

    public Task<TransactionReceipt> SendAsync(ContractCall call, CancellationToken cancellation)
    {
        if (call.To is null)
        {
            var (current, first) = s_code.Single(code => call.Data.AsSpan().StartsWith(code.Current));
            call = call with { Data = [.. first, .. call.Data[current.Length..]] };
        }

        return sender.SendAsync(call, cancellation);
    }

    private static (byte[] Current, byte[] First) Read(string file)
    {
        using var json = File.OpenRead(file);
        var current = Artifact.Named(Path.GetFileNameWithoutExtension(file));
        return (Hex.Decode(current.Bytecode), Hex.Decode(new Artifact(json).Bytecode));
    }
}
