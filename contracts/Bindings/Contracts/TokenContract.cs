using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>The settlement token, an ERC-20 whose symbol is the currency.</summary>
public sealed record TokenContract : Contract
{
    public TokenContract(ChainClient chain, Address address)
        : base("Token", chain, address)
    {
    }

    public ContractCall Mint(IReadOnlyCollection<(Address To, Money Amount)> grants) =>
        Call("mint", grants.Select(grant => grant.To), grants.Select(grant => grant.Amount));

    public ContractCall Approve(Address spender, Money amount) => Call("approve", spender, amount);

    public ContractCall Transfer(Address to, Money amount) => Call("transfer", to, amount);

    public async Task<Money> BalanceAsync(Address holder, CancellationToken cancellation) =>
        (await GetAsync("balanceOf", [holder], cancellation)).Money;

    public async Task<string> SymbolAsync(CancellationToken cancellation) =>
        (await GetAsync("symbol", [], cancellation)).Text;
}
