using Exchange.Bindings;
using Exchange.Bindings.Generated;
using Exchange.Node.Chain;
using Exchange.Rules;

namespace Exchange.Node.Sharing;

/// <summary>Works out a closed slot's allotments, and has the contract check and pay them. Any key may.</summary>
/// <param name="follower">The market.</param>
/// <param name="send">Sends calls in order, and returns once the follower shows them.</param>
internal sealed class Sharer(Follower follower, Func<IEnumerable<ContractCall>, CancellationToken, Task> send)
{
    private MarketView Market => follower.Market;

    /// <summary>Shares every slot up to this one that is still due, or finishes what another has begun.</summary>
    public async Task<bool> ShareAsync(Slot last, CancellationToken cancellation)
    {
        foreach (var slot in Market.Unshared(last))
        {
            await ShareAsync(slot, SharingContract.MembersPerCall, cancellation);
        }

        return true;
    }

    private async Task ShareAsync(Slot slot, int page, CancellationToken cancellation)
    {
        try
        {
            await SubmitAsync(slot, page, cancellation);
        }
        catch (RevertedException error) when (error.Is<NothingToShareError>())
        {
            // Another node was quicker.
        }
        catch (RevertedException error) when (error.Error == "OutOfGas" && page > 1)
        {
            await ShareAsync(slot, page / 2, cancellation);
        }
    }

    private async Task SubmitAsync(Slot slot, int page, CancellationToken cancellation)
    {
        var sharing = follower.Contracts.Sharing!;
        var progress = await sharing.ProgressAsync(slot, cancellation);
        var claims = await sharing.ClaimsAsync(slot, progress.Members, cancellation);
        if (progress.Pass == SharingPass.Done || claims.Length < progress.Members)
        {
            return;
        }

        Participant[] members = [.. claims.Select((_, number) => Market.MemberAt(number)!.Terms)];
        var rates = await RatesAsync(slot, members.Max(member => member.Tariff) + 1, cancellation);
        var allotments = new Allotment[claims.Length];
        var price = await sharing.PriceInAsync(slot, cancellation);
        new Allotting(sharing.Rules, Market.Zones, members).Allot(claims, rates, price, allotments);
        await send(sharing.Share(slot, progress, allotments, page), cancellation);
    }

    /// <summary>The follower forgets the rates of old slots, so those come from the chain.</summary>
    private async Task<Rate[]> RatesAsync(Slot slot, int tariffs, CancellationToken cancellation)
    {
        var rates = new Rate[tariffs];
        for (var tariff = 0; tariff < tariffs; tariff++)
        {
            rates[tariff] = Market.KnowsRatesOf(slot)
                ? Market.RateIn(tariff, slot)
                : await follower.Contracts.Registry.RateAsync(tariff, slot, cancellation);
        }

        return rates;
    }
}
