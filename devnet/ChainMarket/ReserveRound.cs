using Exchange.Bindings;
using Exchange.Node.Control;
using Exchange.Simulator.Markets;

namespace Exchange.Devnet.ChainMarket;

/// <summary>
/// One slot's calls for reserve: passed from node to node inside the slot, and paid after its readings.
/// </summary>
internal sealed class ReserveRound(NodeMarket market, Publisher publisher, SlotInputs inputs)
{
    private readonly ReserveCallMessage[] _calls =
        [.. inputs.ReserveCalls.Select((call, nonce) => new ReserveCallMessage(inputs.Slot, call, nonce))];

    private readonly HashSet<int> _held = [];

    private Fleet Fleet => market.Fleet;

    /// <summary>Has every provider's node make its offers, and then every buyer's node call on them.</summary>
    public async Task ActivateAsync(CancellationToken cancellation)
    {
        var calls = Array.FindAll(_calls, one => Fleet.IsUp(one.Call.Buyer) && Fleet.IsUp(one.Call.Provider));
        foreach (var (provider, buyer, slot, price) in calls.Select(call => call.Offer).Distinct())
        {
            await Fleet.AskAsync(
                provider, node => node.OfferReserveAsync(slot, buyer, price, cancellation), cancellation);
        }

        foreach (var call in calls)
        {
            if (await Fleet.AskAsync(call.Call.Buyer, node => node.CallReserveAsync(call, cancellation), cancellation))
            {
                _held.Add(call.Nonce);
            }
        }
    }

    /// <summary>Has the first call of each buyer lodged.</summary>
    public async Task LodgeAsync(CancellationToken cancellation)
    {
        foreach (var call in _calls.Where(call => market.Follower.Market.AwaitsLodging(call.Call.Buyer, call.Slot)))
        {
            await (_held.Contains(call.Nonce)
                ? Fleet.StepAsync([call.Call.Provider], SlotStep.Lodge, call.Slot, 0, cancellation)
                : publisher.SendAsync(market.Contracts.Reserves.Lodge([SignForOwners(call)]), cancellation));
        }
    }

    /// <summary>
    /// Has the calls paid in the order of the slot's inputs, which decides who is paid when a buyer's money runs out.
    /// </summary>
    public async Task PayAsync(CancellationToken cancellation)
    {
        foreach (var call in _calls)
        {
            var (provider, next) = (call.Call.Provider, call.Nonce + 1);
            if (!_held.Contains(call.Nonce))
            {
                await publisher.SendAsync(market.Contracts.Reserves.Pay([SignForOwners(call)]), cancellation);
            }
            else if (!_held.Contains(next) || _calls[next].Call.Provider != provider)
            {
                await Fleet.StepAsync([provider], SlotStep.Collect, call.Slot, call.Nonce, cancellation);
            }
        }
    }

    /// <summary>
    /// A simulated site answers even while a node is down, so then the owners sign, as with a wallet.
    /// </summary>
    private (Signed<ReserveCallMessage> Call, Signature Offer) SignForOwners(ReserveCallMessage call)
    {
        var (owners, contracts) = (market.Keys.Owners, market.Contracts);
        var offer = owners[call.Call.Provider].Sign(contracts.Domain, call.Offer).Signature;
        return (owners[call.Call.Buyer].Sign(contracts.Domain, call), offer);
    }
}
