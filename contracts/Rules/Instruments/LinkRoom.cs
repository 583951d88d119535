namespace Exchange.Rules;

/// <summary>
/// What a slot's links still carry for forwards and options, exactly as <c>Forwards.sol</c> and <c>LinkRoom.sol</c>
/// have it. In a market of version 1, a flow makes no room the other way, and emergencies keep none.
/// </summary>
internal sealed class LinkRoom(
    IReadOnlyList<Zone> zones, IReadOnlyList<Participant> participants, int version, Func<int, Slot, bool> hasLeft)
{
    private Link[] _room = [];
    private Energy[] _flows = [];
    private Energy[] _claims = [];
    private Energy[] _inReach = [];

    /// <summary>Starts a slot.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="links">The links as they were announced.</param>
    /// <param name="emergencies">For each participant, whether it has declared one; empty if nobody has.</param>
    public void Open(Slot slot, ReadOnlySpan<Link> links, ReadOnlySpan<bool> emergencies)
    {
        links.CopyTo(Buffers.Take(ref _room, links.Length));
        Buffers.Take(ref _flows, links.Length).Clear();
        if (version > 1 && emergencies.Contains(true))
        {
            KeepForEmergencies(slot, links, emergencies);
        }
    }

    /// <summary>Sends as much of some energy as there is room for, and gives that and its fees for each kWh.</summary>
    public (Energy Energy, Price Fee) Send(int from, int to, Energy wanted)
    {
        var (room, fee) = Routes.Between(zones, _room, from, to);
        var energy = Energy.Min(wanted, room);
        while (energy > Energy.Zero && from != to)
        {
            // A parent precedes its children, so the later of the two cannot be where they meet.
            var isUp = from > to;
            ref var zone = ref isUp ? ref from : ref to;
            var (link, freed) = (_room[zone], version > 1 ? energy : Energy.Zero);
            _room[zone] = isUp
                ? link with { Up = link.Up - energy, Down = link.Down + freed }
                : link with { Up = link.Up + freed, Down = link.Down - energy };
            _flows[zone] += isUp ? energy : -energy;
            zone = zones[zone].Parent;
        }

        return (energy, fee);
    }

    /// <summary>Takes what was sent off the announced links, which leaves what the auction may use.</summary>
    public void Close(Span<Link> links)
    {
        for (var zone = 0; zone < links.Length; zone++)
        {
            var (link, flow) = (links[zone], _flows[zone]);
            links[zone] = version == 1 ? _room[zone] : link with
            {
                Up = link.Up - Energy.Max(flow, Energy.Zero),
                Down = link.Down - Energy.Max(-flow, Energy.Zero),
            };
        }
    }

    /// <summary>Takes off each link, in each direction, what the emergencies on its far side may claim.</summary>
    private void KeepForEmergencies(Slot slot, ReadOnlySpan<Link> links, ReadOnlySpan<bool> emergencies)
    {
        var claims = Buffers.Take(ref _claims, links.Length);
        var inReach = Buffers.Take(ref _inReach, links.Length);
        claims.Clear();
        for (var i = 0; i < emergencies.Length; i++)
        {
            if (emergencies[i] && participants[i] is { Tier: > 0 } member && !hasLeft(i, slot))
            {
                claims[member.Zone] += Energy.Min(member.EmergencyLimit, member.ConnectionLimit);
            }
        }

        // From the leaves up, the claims become the sums over each zone and those that it can feed below it.
        for (var zone = links.Length - 1; zone >= 0; zone--)
        {
            if (IsJoined(zone, links[zone]))
            {
                claims[zones[zone].Parent] += claims[zone];
            }
        }

        for (var zone = 0; zone < links.Length; zone++)
        {
            var link = links[zone];
            inReach[zone] = IsJoined(zone, link) ? inReach[zones[zone].Parent] : claims[zone];
            _room[zone] = link with
            {
                Up = Energy.Max(link.Up - (inReach[zone] - claims[zone]), Energy.Zero),
                Down = Energy.Max(link.Down - claims[zone], Energy.Zero),
            };
        }
    }

    private bool IsJoined(int zone, in Link link) =>
        zones[zone].Parent != Zone.NoParent && !link.Cut && link.Up + link.Down > Energy.Zero;
}
