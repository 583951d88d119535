using Exchange.Rules;
using Google.OrTools.Graph;

namespace Exchange.Tests.Rules.Auctions;

/// <summary>The ordinary round as a min-cost flow, for an independent solver.</summary>
internal static class MinCostFlowAuction
{
    public static Money BestWelfare(Book book, IReadOnlyList<Zone> zones, Link[] links)
    {
        // Energy leaves one outside node through the offers and returns to it through the bids.
        var outside = zones.Count;
        using var flow = new MinCostFlow();
        flow.SetNodeSupply(outside, 0);
        long total = 0;
        foreach (var (_, zone, step, _) in book.Entries)
        {
            var (from, to, cost) = step.Buys ? (zone, outside, -step.Price) : (outside, zone, step.Price);
            flow.AddArcWithCapacityAndUnitCost(from, to, step.Energy.WattHours, cost.Millionths);
            total += step.Energy.WattHours;
        }

        for (var zone = 0; zone < zones.Count; zone++)
        {
            var (parent, link, fee) = (zones[zone].Parent, links[zone], links[zone].Fee.Millionths);
            if (parent != Zone.NoParent && !link.Cut)
            {
                flow.AddArcWithCapacityAndUnitCost(zone, parent, Math.Min(link.Up.WattHours, total), fee);
                flow.AddArcWithCapacityAndUnitCost(parent, zone, Math.Min(link.Down.WattHours, total), fee);
            }
        }

        var status = flow.Solve();
        return status == MinCostFlowBase.Status.OPTIMAL
            ? new Money(-flow.OptimalCost())
            : throw new InvalidOperationException($"OR-Tools ended with {status}.");
    }
}
