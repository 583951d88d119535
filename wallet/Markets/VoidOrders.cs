using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Wallet.Markets;

/// <summary>Finds out why an order was void.</summary>
internal static class VoidOrders
{
    /// <summary>
    /// A market of version 1 logs a closed account and missing readings as a short deposit. Its other events tell the
    /// three apart. A later market logs the true cause.
    /// </summary>
    public static async Task<Verdict> CauseAsync(
        MarketContracts market, Cleared cleared, IncludedOrder order, CancellationToken cancellation)
    {
        if (market.Rules.Version > 1 || order.Verdict != Verdict.Unfunded)
        {
            return order.Verdict;
        }

        var (slot, participant) = (cleared.Slot, order.Participant);
        var account = await IndexedBeforeClearingAsync(participant);
        if (account.OfType<Opened>().FirstOrDefault() is not { } opened || opened.First > slot
            || account.OfType<Leaving>().Any(leaving => leaving.Until <= slot))
        {
            return Verdict.NotOpen;
        }

        // The reading before the last must have been settled before the gate, when this slot began clearing.
        var needed = slot - 2;
        var wasInTime = needed < opened.First || (await IndexedBeforeClearingAsync(needed.Number)).OfType<Settled>()
            .Any(settled => settled.Clearing != slot && settled.Lines.Any(line => line.Participant == participant));
        return wasInTime ? Verdict.Unfunded : Verdict.ReadingsMissing;

        // An account's events are indexed by its number, just as a slot's are.
        ValueTask<List<MarketEvent>> IndexedBeforeClearingAsync(int number) =>
            market.EventsOfAsync(new Slot(number), cleared.Origin.Block, cancellation)
                .Where(happened => happened.Origin.Block < cleared.Origin.Block
                    || happened.Origin.Index < cleared.Origin.Index)
                .ToListAsync(cancellation);
    }
}
