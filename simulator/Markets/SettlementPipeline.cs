using Exchange.Simulator.Results;

namespace Exchange.Simulator.Markets;

/// <summary>
/// Takes slots through a market and passes each on once it is settled. An <see cref="IOverlappingMarket"/> may settle a
/// slot only while it clears the next, so a copy of that slot waits here.
/// </summary>
internal sealed class SettlementPipeline(IMarket market, Action<SlotRecord> settled)
{
    private SlotRecord? _waiting;

    /// <summary>How many slots are delivered but not yet settled.</summary>
    public int Unsettled => _waiting is null ? 0 : 1;

    public async ValueTask TradeAsync(SlotSheet sheet, CancellationToken cancellation)
    {
        await market.TradeAsync(sheet, cancellation);
        if (_waiting is { } record)
        {
            _waiting = null;
            settled(record);
        }
    }

    /// <summary>Settles a slot now, or while the next is cleared unless <paramref name="isLast"/>.</summary>
    public async ValueTask SettleAsync(SlotRecord record, bool isLast, CancellationToken cancellation)
    {
        // Dealers commit collateral and look at ratings, both of which depend on the last readings.
        var mayWait = !isLast && record.Sheet.Dealing is null;
        if (mayWait && market is IOverlappingMarket chain && chain.CanOverlap(record.Sheet))
        {
            _waiting = record.Copy();
            await chain.HandInAsync(_waiting.Sheet, cancellation);
            return;
        }

        await market.SettleAsync(record.Sheet, cancellation);
        settled(record);
    }
}
