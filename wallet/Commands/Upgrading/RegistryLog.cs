using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Commands;

/// <summary>All that a market's operator has registered and announced, for slots to come too.</summary>
internal sealed record RegistryLog(RegistryState State, List<MarketEvent> Events)
{
    /// <exception cref="RefusedException">The server has dropped some of the registry's logs.</exception>
    public static async Task<RegistryLog> ReadAsync(MarketSession session, CancellationToken cancellation)
    {
        var market = session.Contracts;
        var events = await session.History.EventsOfAsync(market.Registry, market.FirstBlock, cancellation);
        if (!events.Exists(happened => happened is ZoneAdded { Zone: 0 }))
        {
            throw new RefusedException(
                "The chain's server has dropped the market's first logs. Name one that keeps them all with --rpc.");
        }

        var state = new RegistryState();
        events.ForEach(state.Apply);
        return new RegistryLog(state, events);
    }
}
