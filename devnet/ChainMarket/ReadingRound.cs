using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Simulator.Markets;

namespace Exchange.Devnet.ChainMarket;

/// <summary>One slot's readings on their way from the meters, through a clearer, to the chain.</summary>
internal sealed class ReadingRound(NodeMarket market, Publisher publisher, SlotSheet sheet)
{
    private int[] _holder = [];

    public SlotSheet Sheet => sheet;

    private Fleet Fleet => market.Fleet;

    private MarketView Market => market.Follower.Market;

    /// <summary>Has every node send its reading to the first clearer that is up, from a turn on.</summary>
    public async Task ReportAsync(int firstTurn, CancellationToken cancellation)
    {
        Fleet.Show(sheet, delivered: true);
        var clearers = Market.Rotation(sheet.Slot).Count;
        foreach (var turn in Enumerable.Range(firstTurn, clearers).Select(turn => turn % clearers))
        {
            if (Market.ClearerOf(sheet.Slot, turn) is { } clearer && Fleet.IsUp(clearer.Number))
            {
                _holder = [clearer.Number];
                await Fleet.StepAsync(SlotStep.Report, sheet.Slot, turn, cancellation);
                return;
            }
        }
    }

    /// <summary>Settles every reading that no clearing has taken along.</summary>
    public async Task SettleAsync(CancellationToken cancellation)
    {
        var (slot, end) = (sheet.Slot, Market.Schedule.End(sheet.Slot));
        if (Market.Now < end)
        {
            await market.AdvanceAsync(end, cancellation);
        }

        await Fleet.StepAsync(_holder, SlotStep.Settle, slot, 0, cancellation);

        // A meter runs on while its node is down, and anyone may send what it signs.
        var left = Fleet.Sites.Where((_, number) => Market.DueOf(number) == slot).Select(site => site.Read(sheet));
        await publisher.SendAsync(market.Contracts.Exchange.Settle(slot, [.. left]), cancellation);
    }
}
