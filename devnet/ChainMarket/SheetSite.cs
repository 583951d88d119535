using Exchange.Bindings;
using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Markets;
using Exchange.Wallet.Keys;

namespace Exchange.Devnet.ChainMarket;

/// <summary>
/// A scenario's site, simulated or real, as its node sees it: its line of the slot's sheet, and its meter's key.
/// </summary>
internal sealed class SheetSite(int participant, Key meter, MarketContracts market) : ISite
{
    private SlotInputs? _sheet;
    private Slot? _delivered;

    /// <summary>Shows the node a slot's outlook, and with <paramref name="delivered"/> its reading too.</summary>
    public void Show(SlotInputs sheet, bool delivered) => (_sheet, _delivered) = (sheet, delivered ? sheet.Slot : null);

    public ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation) =>
        new(_sheet?.Slot == slot ? _sheet.Outlooks[participant] : default);

    public ValueTask<IReadOnlyList<Expectation>> ForecastAsync(Slot first, int slots, CancellationToken cancellation) =>
        new(_sheet is { Dealing: { } dealing } && _sheet.Slot == first ? dealing.Forecasts[participant] : []);

    // The simulator takes every site's set-point from the sheet, since a site trades on while its node is down.
    public ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation) => ValueTask.CompletedTask;

    public ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation) =>
        new(_delivered == slot ? Read(_sheet!) : null);

    public Signed<ReadingMessage> Read(SlotInputs sheet) =>
        meter.Sign(market.Domain, new ReadingMessage(participant, sheet.Slot, sheet.Readings[participant])
        {
            IsEstimate = market.Rules.Version > 1 && sheet.Estimated.Contains(participant),
        });
}
