using Exchange.Node.Chain;
using Exchange.Node.Tenders;
using Exchange.Simulator.Tenders;

namespace Exchange.Devnet.ChainMarket;

/// <summary>
/// The tenders, hedges and lot auctions before one gate. It only tells each node when its turn has come: the nodes
/// call each other, and record what they agree.
/// </summary>
internal sealed class DealingRound(Fleet fleet, Follower follower, DealingSheet dealing, CancellationToken cancellation)
{
    public async Task PlayAsync()
    {
        await Parallel.ForEachAsync(
            dealing.Dealers,
            cancellation,
            async (node, _) => await TakeAsync(node, dealing.TurnOf(node, DealStep.Open)));
        await dealing.GiveTurnsAsync(follower.Contracts.Rules.SlotSeconds, TakeAsync);
    }

    private async ValueTask<TurnReport> TakeAsync(int participant, Turn turn)
    {
        var report = await fleet.AskAsync(
            participant, node => node.DealAsync(turn, follower.Block, cancellation), cancellation);
        if (report.Spent.Transactions > 0)
        {
            fleet.Count(report.Spent.Transactions, report.Spent.GasUsed);
            await follower.SyncAsync(cancellation);
        }

        return report;
    }
}
