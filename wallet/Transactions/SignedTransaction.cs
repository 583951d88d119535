using Exchange.Bindings;
using Nethereum.Model;
using Nethereum.RPC.Accounts;
using Nethereum.RPC.Eth.DTOs;

namespace Exchange.Wallet.Transactions;

/// <summary>An EIP-1559 transaction, ready to broadcast.</summary>
internal sealed record SignedTransaction(long Nonce, GasPrice Price, byte[] Bytes)
{
    public Hash Hash { get; } = Hash.Keccak(Bytes);

    /// <summary>Every field is given, so Nethereum asks the chain for nothing and keeps no nonce of its own.</summary>
    public static async Task<SignedTransaction> SignAsync(
        IAccount account, long nonce, GasPrice price, ContractCall call)
    {
        var input = new TransactionInput
        {
            Type = new(TransactionType.EIP1559.AsByte()),
            From = account.Address,
            To = call.To?.ToHex(),
            Data = Hex.Encode(call.Data),
            Value = new(call.Value),
            Gas = new(call.Gas ?? throw new ArgumentException("The call has no gas limit.", nameof(call))),
            Nonce = new(nonce),
            MaxFeePerGas = new(price.Max),
            MaxPriorityFeePerGas = new(price.Tip),
        };
        return new(nonce, price, Hex.Decode(await account.TransactionManager.SignTransactionAsync(input)));
    }
}
