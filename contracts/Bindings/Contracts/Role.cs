using static Exchange.Bindings.Generated.RegistryAbi;

namespace Exchange.Bindings;

/// <summary>
/// A role that passes to another key in two steps, as <c>Handover.sol</c> has it: the registry's operator, or the
/// token's issuer. Both contracts have the same functions, so the registry's messages serve for each.
/// </summary>
internal sealed class Role(Contract contract)
{
    /// <summary>The holder names its successor. The zero address withdraws the offer.</summary>
    public ContractCall HandOver(Address successor) => contract.Call(new HandOverFunction(successor.ToHex()));

    public ContractCall TakeOver() => contract.Call(new TakeOverFunction());

    /// <summary>False for a contract of version 1, whose role stays with its deployer.</summary>
    public async Task<bool> CanPassAsync(CancellationToken cancellation) => await OfferAsync(cancellation) is not null;

    /// <summary>The key that may take the role over, if there is one.</summary>
    public async Task<Address?> SuccessorAsync(CancellationToken cancellation) =>
        await OfferAsync(cancellation) is { } successor && successor != default ? successor : null;

    private async Task<Address?> OfferAsync(CancellationToken cancellation)
    {
        try
        {
            return Address.FromHex(await contract.QueryAsync(new SuccessorFunction(), cancellation));
        }
        catch (RevertedException)
        {
            return null;
        }
    }
}
