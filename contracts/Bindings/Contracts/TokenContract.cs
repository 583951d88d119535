using Exchange.Rules;
using static Exchange.Bindings.AbiNumbers;
using static Exchange.Bindings.Generated.TokenAbi;

namespace Exchange.Bindings;

/// <summary>The settlement token, an ERC-20 whose symbol is the currency.</summary>
public sealed record TokenContract : Contract
{
    public TokenContract(ChainClient chain, Address address)
        : base("Token", chain, address)
    {
    }

    public ContractCall Mint(IReadOnlyCollection<(Address To, Money Amount)> grants) => Call(new MintFunction(
        [.. grants.Select(grant => grant.To.ToHex())], [.. grants.Select(grant => grant.Amount.Billionths)]));

    public ContractCall Approve(Address spender, Money amount) =>
        Call(new ApproveFunction(spender.ToHex(), amount.Billionths));

    public ContractCall Transfer(Address to, Money amount) => Call(new TransferFunction(to.ToHex(), amount.Billionths));

    public async Task<Money> BalanceAsync(Address holder, CancellationToken cancellation) =>
        AsMoney(await QueryAsync(new BalanceOfFunction(holder.ToHex()), cancellation));

    internal async Task<Address> IssuerAsync(CancellationToken cancellation) =>
        Address.FromHex(await QueryAsync(new IssuerFunction(), cancellation));

    public Task<string> SymbolAsync(CancellationToken cancellation) => QueryAsync(new SymbolFunction(), cancellation);
}
