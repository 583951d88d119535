using Exchange.Bindings;
using Nethereum.JsonRpc.Client;
using Nethereum.Model;
using Nethereum.Signer;
using Nethereum.Signer.Crypto;
using Nethereum.Web3.Accounts;
using Signature = Exchange.Bindings.Signature;

namespace Exchange.Wallet.Keys;

/// <summary>Lets a Nethereum account sign with a <see cref="Key"/>, whose curve is much faster than its own.</summary>
internal sealed class KeySigner(Key key) : EthExternalSignerBase
{
    public override bool Supported1559 => true;

    public override bool CalculatesV { get; protected set; }

    public override ExternalSignerTransactionFormat ExternalSignerTransactionFormat { get; protected set; } =
        ExternalSignerTransactionFormat.Hash;

    public static ExternalAccount AccountOf(Key key, long chainId, IClient client)
    {
        var account = new ExternalAccount(key.Address.ToHex(), new KeySigner(key), chainId);
        account.InitialiseDefaultTransactionManager(client);
        return account;
    }

    /// <summary>The kind that the wallet sends. The base class would find the parity by a slow recovery.</summary>
    public override Task SignAsync(Transaction1559 transaction)
    {
        transaction.SetSignature(Sign(Hash.Keccak(transaction.GetRLPEncodedRaw())));
        return Task.CompletedTask;
    }

    public override Task SignAsync(Transaction7702 transaction) => SignHashTransactionAsync(transaction);

    public override Task SignAsync(LegacyTransactionChainId transaction) => SignHashTransactionAsync(transaction);

    public override Task SignAsync(LegacyTransaction transaction) => SignHashTransactionAsync(transaction);

    protected override Task<ECDSASignature> SignExternallyAsync(byte[] bytes) =>
        Task.FromResult(ECDSASignature.FromDER(Sign(new Hash(bytes)).ToDER()));

    protected override Task<byte[]> GetPublicKeyAsync() => Task.FromResult(key.PublicKey());

    private EthECDSASignature Sign(Hash digest)
    {
        var rs = new byte[Signature.Size];
        var parity = key.Sign(digest).Split(rs);
        return EthECDSASignatureFactory.FromComponents(rs[..Hash.Size], rs[Hash.Size..], (byte)parity);
    }
}
