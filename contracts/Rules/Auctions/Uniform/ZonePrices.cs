namespace Exchange.Rules;

/// <summary>Derives a round's flows from its fills, and the range of prices in each zone that supports them.</summary>
internal sealed class ZonePrices(AuctionNetwork network)
{
    private readonly Totals[] _zones = new Totals[network.Count];

    public Price this[int zone] => Price.MidpointDown(new(_zones[zone].Lowest), new(_zones[zone].Highest));

    /// <param name="levels">The solved levels.</param>
    public void Find(ReadOnlySpan<Level> levels)
    {
        var beyond = Price.Limit.Millionths * 4;
        Array.Fill(_zones, new Totals { Lowest = -beyond, Highest = beyond });
        foreach (ref readonly var level in levels)
        {
            Add(level);
        }

        for (var zone = network.Count - 1; zone >= 0; zone--)
        {
            _zones[zone].Flow += _zones[zone].Sold - _zones[zone].Bought;
            if (network.Parent[zone] is var parent and not Zone.NoParent)
            {
                _zones[parent].Flow += _zones[zone].Flow;
                _zones[parent].Passes |= _zones[zone].Flow != 0;
                var (least, most) = Rise(zone);
                _zones[parent].Bound(_zones[zone].Lowest + least, _zones[zone].Highest + most);
            }
        }

        for (var zone = 0; zone < network.Count; zone++)
        {
            if (network.Parent[zone] is var parent and not Zone.NoParent)
            {
                var (least, most) = Rise(zone);
                _zones[zone].Bound(_zones[parent].Lowest - most, _zones[parent].Highest - least);
            }
        }
    }

    /// <summary>Writes the zones' results, and takes the flows off the links.</summary>
    public void Commit(Clearing clearing)
    {
        for (var zone = 0; zone < network.Count; zone++)
        {
            var totals = _zones[zone];
            if (totals.Passes || totals.Bought + totals.Sold > 0)
            {
                var price = this[zone];
                var linkFee = new Energy(Math.Abs(totals.Flow)) * new Price(network.Fee[zone]);
                clearing.Record(zone, price, price, new Energy(totals.Bought), new Energy(totals.Flow));
                clearing.Collect(new Energy(totals.Bought - totals.Sold) * price, linkFee);
                network.Carry(zone, totals.Flow);
            }
        }
    }

    private void Add(in Level level)
    {
        ref var zone = ref _zones[level.Zone];
        var (traded, left) = (level.Filled > 0, level.Filled < level.Energy);
        (level.Buys ? ref zone.Bought : ref zone.Sold) += level.Filled;
        zone.Bound(
            (level.Buys ? left : traded) ? level.Highest : long.MinValue,
            (level.Buys ? traded : left) ? level.Lowest : long.MaxValue);
    }

    /// <summary>The least and the most by which the parent's price may exceed this zone's.</summary>
    private (long Least, long Most) Rise(int zone)
    {
        const long Unbounded = long.MaxValue / 4;
        var (flow, fee) = (_zones[zone].Flow, network.Fee[zone]);
        var least = flow > 0 ? fee : -flow < network.Down[zone] ? -fee : -Unbounded;
        var most = flow < 0 ? -fee : flow < network.Up[zone] ? fee : Unbounded;
        return (least, most);
    }

    private struct Totals
    {
        public long Bought;
        public long Sold;
        public long Flow;
        public long Lowest;
        public long Highest;
        public bool Passes;

        public void Bound(long lowest, long highest)
        {
            Lowest = Math.Max(Lowest, lowest);
            Highest = Math.Min(Highest, highest);
        }
    }
}
