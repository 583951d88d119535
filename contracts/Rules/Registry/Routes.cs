namespace Exchange.Rules;

/// <summary>Ways through the tree of zones.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Routes
{
    /// <summary>
    /// The fees from one zone to another; null if a link between them is cut or closed, or none exists.
    /// </summary>
    public static Price? Fee(IReadOnlyList<Zone> zones, ReadOnlySpan<Link> links, int from, int to) =>
        Between(zones, links, from, to) is var (room, fee) && room > Energy.Zero ? fee : null;

    /// <summary>The most that can pass from one zone to another, and what each kWh pays on the way.</summary>
    public static (Energy Room, Price Fee) Between(
        IReadOnlyList<Zone> zones, ReadOnlySpan<Link> links, int from, int to)
    {
        var room = Link.NoLimit;
        var fee = Price.Zero;
        while (from != to)
        {
            // A parent precedes its children, so the later of the two cannot be where they meet.
            var up = from > to;
            ref var zone = ref up ? ref from : ref to;
            var link = links[zone];
            zone = zones[zone].Parent;
            if (zone == Zone.NoParent || link.Cut)
            {
                return default;
            }

            room = Energy.Min(room, up ? link.Up : link.Down);
            fee += link.Fee;
        }

        return (room, fee);
    }

    /// <summary>Takes energy that passes from one zone to another off the limits on its way.</summary>
    public static void Use(IReadOnlyList<Zone> zones, Span<Link> links, int from, int to, Energy energy)
    {
        while (from != to)
        {
            if (from > to)
            {
                links[from] = links[from] with { Up = links[from].Up - energy };
                from = zones[from].Parent;
            }
            else
            {
                links[to] = links[to] with { Down = links[to].Down - energy };
                to = zones[to].Parent;
            }
        }
    }

    /// <summary>The sum of a fee for each link between two zones, cut or not.</summary>
    internal static Price SumOfFees(IReadOnlyList<Zone> zones, int from, int to, Func<int, Price> feeAbove)
    {
        var sum = Price.Zero;
        while (from != to && zones[Math.Max(from, to)].Parent != Zone.NoParent)
        {
            ref var zone = ref from > to ? ref from : ref to;
            sum += feeAbove(zone);
            zone = zones[zone].Parent;
        }

        return sum;
    }

    /// <summary>Whether there is a way between two zones on which no link is cut.</summary>
    internal static bool AreJoined(IReadOnlyList<Zone> zones, ReadOnlySpan<Link> links, int from, int to)
    {
        while (from != to && Math.Max(from, to) is var low && !links[low].Cut && zones[low].Parent != Zone.NoParent)
        {
            (from, to) = (Math.Min(from, to), zones[low].Parent);
        }

        return from == to;
    }

    /// <summary>Whether a link between a zone and the grid is cut.</summary>
    internal static bool IsIslanded(IReadOnlyList<Zone> zones, ReadOnlySpan<Link> links, int zone)
    {
        while (zone != Zone.NoParent && !links[zone].Cut)
        {
            zone = zones[zone].Parent;
        }

        return zone != Zone.NoParent;
    }

    public static int Root(IReadOnlyList<Zone> zones, int zone)
    {
        while (zones[zone].Parent != Zone.NoParent)
        {
            zone = zones[zone].Parent;
        }

        return zone;
    }

    /// <summary>
    /// The highest ask from a zone that reaches, within the cap, every emergency that it can reach at all.
    /// </summary>
    public static Price? ReserveCeiling(
        IReadOnlyList<Zone> zones, ReadOnlySpan<Link> links, int from, ReadOnlySpan<int> emergencyZones, Price cap)
    {
        Price? ceiling = null;
        foreach (var to in emergencyZones)
        {
            if (Fee(zones, links, from, to) is { } fee)
            {
                ceiling = Price.Min(ceiling ?? cap, cap - fee);
            }
        }

        return ceiling;
    }
}
