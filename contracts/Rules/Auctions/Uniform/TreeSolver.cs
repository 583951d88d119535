namespace Exchange.Rules;

/// <summary>
/// Finds how much of each level the one best solution fills. A subtree is a supply curve that starts with all its bids
/// filled: it exports more by taking an offer or by giving up a bid, cheapest first. Its link clips both ends of that
/// curve and opens a gap of twice the fee at zero. Only those three points matter, so curves are never sorted.
/// </summary>
internal sealed class TreeSolver(AuctionNetwork network)
{
    // Terms below a price's last digit, as in the contract: trade most, then flow least, then follow the zones' ranks.
    private const int FlowTerm = 2 * Zone.MaxCount;
    private const int TradeTerm = 2 * Zone.MaxCount * FlowTerm;

    private readonly Reach[] _below = new Reach[network.Count];
    private Segment[] _stack = [];
    private int _top;
    private uint _random = 1;

    /// <summary>Sets <see cref="Level.Filled"/> in every level.</summary>
    public void Solve(Levels levels)
    {
        var all = levels.All;
        Buffers.Take(ref _stack, all.Length + network.Count);
        Array.Clear(_below);
        _top = 0;
        foreach (var zone in network.PostOrder)
        {
            var reach = _below[zone];
            var start = _top - reach.Segments;
            PushOwn(zone, levels, ref reach);
            if (reach.Demand > network.Down[zone])
            {
                Take(start, reach.Demand - network.Down[zone], all);
                reach.Demand = network.Down[zone];
            }

            if (network.Up[zone] == 0 && reach.Demand == 0)
            {
                _top = start;
                continue;
            }

            if (reach.Supply > network.Up[zone])
            {
                reach.Supply = network.Up[zone];
                Keep(start, reach.Demand + reach.Supply);
            }

            ChargeFee(start, reach, network.Fee[zone]);
            ref var parent = ref _below[network.Parent[zone]];
            parent.Demand += reach.Demand;
            parent.Supply += reach.Supply;
            parent.Segments += _top - start;
        }
    }

    private void PushOwn(int zone, Levels levels, ref Reach reach)
    {
        var all = levels.All;
        var tie = TradeTerm - network.Rank(zone);
        for (var at = levels.FirstIn(zone); at != Levels.None; at = all[at].Next)
        {
            ref var level = ref all[at];
            level.Filled = level.Buys ? level.Energy : 0;
            reach.Demand += level.Filled;
            reach.Supply += level.Energy - level.Filled;
            _stack[_top++] = new Segment(level.Price, level.Buys ? tie : -tie, at, level.Energy);
        }
    }

    /// <summary>Uses up the cheapest part of the curve: what cannot be imported is met or given up here.</summary>
    private void Take(int start, long energy, Span<Level> levels)
    {
        var (at, part) = Partition(start, energy);
        for (var i = start; i <= at; i++)
        {
            ref var level = ref levels[_stack[i].Level];
            var taken = i < at ? _stack[i].Energy : part;
            level.Filled += level.Buys ? -taken : taken;
        }

        _stack[at].Energy -= part;
        var first = _stack[at].Energy == 0 ? at + 1 : at;
        var rest = _stack.AsSpan(first, _top - first);
        rest.CopyTo(_stack.AsSpan(start));
        _top = start + rest.Length;
    }

    /// <summary>Drops the dearest part of the curve, which could not leave the subtree.</summary>
    private void Keep(int start, long energy)
    {
        var (at, part) = Partition(start, energy);
        _stack[at].Energy = part;
        _top = at + 1;
    }

    /// <summary>Seen from the parent, what saves an import is cheaper by the fee, and an export is dearer.</summary>
    private void ChargeFee(int start, Reach reach, long fee)
    {
        var firstExport = reach.Demand == 0 ? start : _top;
        if (reach.Demand > 0 && reach.Supply > 0)
        {
            var (at, part) = Partition(start, reach.Demand);
            if (part < _stack[at].Energy)
            {
                _stack[_top++] = _stack[at] with { Energy = _stack[at].Energy - part };
                _stack[at].Energy = part;
            }

            firstExport = at + 1;
        }

        for (var i = start; i < _top; i++)
        {
            _stack[i].Price += i < firstExport ? -fee : fee;
            _stack[i].Tie += i < firstExport ? -FlowTerm : FlowTerm;
        }
    }

    /// <summary>A weighted quickselect: puts the segments with the cheapest <paramref name="energy"/> first.</summary>
    /// <returns>The last of them, and how much of it counts.</returns>
    private (int At, long Part) Partition(int start, long energy)
    {
        var stack = _stack;
        var end = _top;
        while (true)
        {
            // Keys are distinct, so the pivot changes the time taken but never the result.
            _random = (_random * 1664525) + 1013904223;
            var chosen = start + (int)((_random * (ulong)(end - start)) >> 32);
            var pivot = stack[chosen];
            stack[chosen] = stack[end - 1];
            var at = start;
            long cheaper = 0;
            for (var i = start; i < end - 1; i++)
            {
                var segment = stack[i];
                if (segment.Price < pivot.Price || (segment.Price == pivot.Price && segment.Tie < pivot.Tie))
                {
                    stack[i] = stack[at];
                    stack[at++] = segment;
                    cheaper += segment.Energy;
                }
            }

            stack[end - 1] = stack[at];
            stack[at] = pivot;
            if (energy <= cheaper)
            {
                end = at;
            }
            else if (energy <= cheaper + pivot.Energy)
            {
                return (at, energy - cheaper);
            }
            else
            {
                energy -= cheaper + pivot.Energy;
                start = at + 1;
            }
        }
    }

    private record struct Segment(long Price, int Tie, int Level, long Energy);

    /// <summary>The most that a subtree can import and export, and how many segments span that range.</summary>
    private record struct Reach(long Demand, long Supply, int Segments);
}
