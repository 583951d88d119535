using System.Collections.Concurrent;
using Exchange.Bindings;
using Exchange.Node.Wire;
using IMessage = Google.Protobuf.IMessage;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node.Storms;

/// <summary>What passed between the nodes, and who had an excuse when.</summary>
internal sealed class Witness
{
    private readonly ConcurrentDictionary<(int Node, int Tick), bool> _disturbed = [];

    public ConcurrentQueue<OrderMessage> Orders { get; } = [];

    public ConcurrentQueue<(int Clearer, ReceiptMessage Receipt)> Receipts { get; } = [];

    public void SawLeave(StormNode from, IMessage request)
    {
        if (request is V1.Order order)
        {
            Orders.Enqueue(order.FromWire().Message);
        }
        else if (request is V1.Reading reading && from.IsUp)
        {
            from.Site.PassedOn[reading.Slot] = true;
        }
    }

    public IMessage? SawAnswer(int clearer, IMessage? reply)
    {
        if (reply is V1.Receipt receipt)
        {
            Receipts.Enqueue((clearer, receipt.FromWire().Message));
        }

        return reply;
    }

    public void Disturb(int node, int tick, int ticks)
    {
        foreach (var each in Enumerable.Range(tick, ticks))
        {
            _disturbed[(node, each)] = true;
        }
    }

    /// <summary>A node without its database may be down for a slot, and then keeps out of up to three.</summary>
    public void SitsOut(int node, int tick) => Disturb(node, tick, 4 * Storm.TicksPerSlot);

    /// <summary>Whether nothing ailed a node from the first bid for a slot to its last chance of clearing.</summary>
    public bool WasWell(int node, int slot) =>
        !Enumerable.Range(slot * Storm.TicksPerSlot, Storm.TicksPerSlot)
            .Any(tick => _disturbed.ContainsKey((node, tick)));
}
