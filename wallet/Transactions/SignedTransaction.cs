using System.Numerics;
using Exchange.Bindings;
using Exchange.Wallet.Keys;
using Nethereum.RLP;

namespace Exchange.Wallet.Transactions;

/// <summary>An EIP-1559 transaction, ready to broadcast.</summary>
internal sealed record SignedTransaction(long Nonce, GasPrice Price, byte[] Bytes)
{
    private const byte Type = 2;

    public Hash Hash { get; } = Hash.Keccak(Bytes);

    public static SignedTransaction Sign(Key key, long chainId, long nonce, GasPrice price, ContractCall call)
    {
        byte[][] fields =
        [
            Number(chainId),
            Number(nonce),
            Number(price.Tip),
            Number(price.Max),
            Number(call.Gas ?? throw new ArgumentException("The call has no gas limit.", nameof(call))),
            RLP.EncodeElement(call.To?.ToArray() ?? []),
            Number(call.Value),
            RLP.EncodeElement(call.Data),
            RLP.EncodeList(),
        ];
        Span<byte> rs = stackalloc byte[Signature.Size];
        var parity = key.Sign(Hash.Keccak([Type, .. RLP.EncodeList(fields)])).Split(rs);
        byte[][] signed = [.. fields, Number(parity), Number(rs[..Hash.Size]), Number(rs[Hash.Size..])];
        return new SignedTransaction(nonce, price, [Type, .. RLP.EncodeList(signed)]);
    }

    private static byte[] Number(BigInteger value) => Number(value.ToByteArray(isUnsigned: true, isBigEndian: true));

    private static byte[] Number(ReadOnlySpan<byte> bigEndian) =>
        RLP.EncodeElement(bigEndian.TrimStart((byte)0).ToArray());
}
