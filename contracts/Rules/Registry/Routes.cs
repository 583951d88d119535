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
