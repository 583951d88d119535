namespace Exchange.Simulator.Markets;

/// <summary>A market that can settle a slot while it clears the next, which on a chain saves gas.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IOverlappingMarket : IMarket
{
    /// <summary>Whether nothing in a delivered slot depends on its being settled before the next gate.</summary>
    bool CanOverlap(SlotSheet sheet);

    /// <summary>
    /// In place of <see cref="IMarket.SettleAsync"/>: takes the readings and keeps the sheet, whose residuals the next
    /// <see cref="IMarket.TradeAsync"/> fills in.
    /// </summary>
    ValueTask HandInAsync(SlotSheet sheet, CancellationToken cancellation);
}
