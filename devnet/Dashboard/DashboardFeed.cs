using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;

namespace Exchange.Devnet.Dashboard;

/// <summary>
/// Keeps what the dashboard shows of the world: the last slot, a short history and the nodes' messages.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DashboardFeed(Scenario scenario) : ISlotObserver
{
    private const int SlotsKept = 192;

    private volatile FeedSnapshot _recent = new(null, []);

    /// <summary>Give it to every node that runs in this process.</summary>
    public MessageTap Tap => Messages.TapAsync;

    internal Scenario Scenario => scenario;

    internal MessageLog Messages { get; } = new(scenario.Market.Participants);

    internal FeedSnapshot Latest => _recent;

    public void Observe(SlotRecord record)
    {
        var slot = SlotView.Of(record);
        var electric = slot.Zones.Where((_, zone) => record.Setup.Zones[zone].Carrier == Carrier.Electricity).ToList();
        var moment = new HistoryPoint(
            slot.Start,
            electric.Sum(zone => zone.LoadKw),
            electric.Sum(zone => zone.BoughtKw),
            electric.Sum(zone => zone.ImportKw),
            electric.Sum(zone => zone.UnservedKw),
            [.. slot.Zones.Select(zone => zone.Price)],
            slot.Zones.Any(zone => zone.Island));
        _recent = new FeedSnapshot(slot, [.. _recent.History.TakeLast(SlotsKept - 1), moment]);
    }

    /// <summary>Replaced as a whole, so that a request never sees half of one slot and half of the next.</summary>
    internal sealed record FeedSnapshot(SlotView? Slot, HistoryPoint[] History);

    internal sealed record HistoryPoint(
        long Start,
        decimal LoadKw,
        decimal BoughtKw,
        decimal ImportKw,
        decimal UnservedKw,
        decimal?[] Prices,
        bool Island);
}
