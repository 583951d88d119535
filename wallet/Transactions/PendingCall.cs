using Exchange.Bindings;

namespace Exchange.Wallet.Transactions;

/// <summary>A call with every transaction signed for it. They share one nonce, so at most one is mined.</summary>
internal sealed class PendingCall(ContractCall call, SignedTransaction first)
{
    public ContractCall Call { get; } = call;

    public SignedTransaction[] Attempts { get; set; } = [first];

    public SignedTransaction Latest => Attempts[^1];

    /// <summary>The block at which the latest attempt was first seen waiting.</summary>
    public long? WaitingSince { get; set; }
}
