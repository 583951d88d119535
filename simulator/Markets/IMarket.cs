namespace Exchange.Simulator.Markets;

/// <summary>Takes orders and readings, and gives fills and bills: the rules in memory, or nodes and a chain.</summary>
public interface IMarket
{
    /// <summary>
    /// Publishes the sheet's conditions, has everyone bid on its outlook, and fills in what they won.
    /// </summary>
    ValueTask TradeAsync(SlotSheet sheet, CancellationToken cancellation);

    /// <summary>Settles the sheet's readings, and fills in the residuals.</summary>
    ValueTask SettleAsync(SlotSheet sheet, CancellationToken cancellation);
}
