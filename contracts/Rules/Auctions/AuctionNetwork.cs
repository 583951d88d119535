namespace Exchange.Rules;

/// <summary>The zones during one clearing, with what earlier rounds have left of each link in each direction.</summary>
internal sealed class AuctionNetwork
{
    private int _rotation;

    public AuctionNetwork(IReadOnlyList<Zone> zones)
    {
        ArgumentOutOfRangeException.ThrowIfZero(zones.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(zones.Count, Zone.MaxCount);
        Parent = [.. zones.Select(zone => zone.Parent)];
        if (Parent.Where((parent, zone) => parent < Zone.NoParent || parent >= zone).Any())
        {
            throw new ArgumentException("A parent must come before its children.", nameof(zones));
        }

        var children = Enumerable.Range(0, Count).ToLookup(zone => Parent[zone]);
        var order = new List<int>();
        var waiting = new Stack<int>(children[Zone.NoParent]);
        while (waiting.TryPop(out var zone))
        {
            order.Add(zone);
            foreach (var child in children[zone])
            {
                waiting.Push(child);
            }
        }

        order.Reverse();
        PostOrder = [.. order];
        (Up, Down, Fee) = (new long[Count], new long[Count], new long[Count]);
    }

    public int Count => Parent.Length;

    public int[] Parent { get; }

    /// <summary>The zones, each directly after all those below it.</summary>
    public int[] PostOrder { get; }

    /// <summary>The watt-hours that may still leave each zone for its parent; none at a root.</summary>
    public long[] Up { get; }

    public long[] Down { get; }

    public long[] Fee { get; }

    /// <summary>A zone's place in this slot's order: the lowest wins a tie.</summary>
    public int Rank(int zone) => (zone + _rotation) % Count;

    public void Open(ReadOnlySpan<Link> links, Slot slot)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(links.Length, Count);
        ArgumentOutOfRangeException.ThrowIfNegative(slot.Number);
        _rotation = slot.Number % Count;
        for (var zone = 0; zone < links.Length; zone++)
        {
            var link = links[zone];
            var closed = link.Cut || Parent[zone] == Zone.NoParent;
            Up[zone] = closed ? 0 : link.Up.WattHours;
            Down[zone] = closed ? 0 : link.Down.WattHours;
            Fee[zone] = link.Fee.Millionths;
        }
    }

    /// <summary>Uses a link. A flow one way makes no room the other way, since it may not be delivered.</summary>
    public void Carry(int zone, long flowUp)
    {
        Up[zone] -= Math.Max(flowUp, 0);
        Down[zone] -= Math.Max(-flowUp, 0);
    }
}
