using Exchange.Rules;
using Exchange.Simulator.Devices;

namespace Exchange.Simulator.Sites;

/// <summary>
/// A site's own merit order for one slot. Each block is energy that a device would take at or under a price; one that
/// it could give starts out taken. The site first takes what pays with its supplier, and shows its peers the rest.
/// </summary>
/// <param name="costs">The tariff's charges, which a block's value includes and a bid must not.</param>
internal sealed class FlexBook(SlotCosts? costs)
{
    private const int StepsPerSide = Curve.MaxSteps / 2;

    private Block[] _blocks = [];
    private int _count;
    private Price _import;
    private Price _export;

    public bool IsEmpty => _count == 0;

    /// <summary>Whether <see cref="SettleAlone"/> changed what any device does.</summary>
    public bool HasMoved { get; private set; }

    public void Clear(in Rate rate) => (_count, _import, _export, HasMoved) = (0, rate.Import, rate.Export, false);

    /// <summary>A block with no device is generation that is spilled.</summary>
    public void Add(Device? device, double size, double value, bool taken, bool peersOnly) =>
        Insert(
            new Block { Device = device, Size = size, Value = value, Taken = taken ? size : 0, PeersOnly = peersOnly });

    /// <summary>Moves the devices to what is best with no peers, and returns the net then.</summary>
    public double SettleAlone(double net, Planning plan)
    {
        var blocks = _blocks.AsSpan(0, _count);
        foreach (ref var block in blocks)
        {
            net -= block.PeersOnly ? 0 : block.Taken;
        }

        foreach (ref var block in blocks)
        {
            if (block.PeersOnly)
            {
                continue;
            }

            var fromSupplier = block.Value >= plan.Import && !plan.Islanded;
            var fromSurplus = block.Value >= plan.Export || (plan.Islanded && block.Taken > 0);
            var taken = fromSupplier ? block.Size : fromSurplus ? Math.Clamp(-net, 0, block.Size) : 0;
            net += taken;
            HasMoved |= taken != block.Taken;
            block.Move(taken - block.Taken);
        }

        return net;
    }

    /// <summary>
    /// Devices that plan ahead each do so without the others. So that no trade can turn out a loss, they then ask at
    /// least the highest price ahead, and a load that could be served through a battery bids at most the lowest.
    /// </summary>
    public void Hedge((double Least, double Most) prices, bool hasBattery)
    {
        var count = _count;
        _count = 0;
        for (var i = 0; i < count; i++)
        {
            var block = _blocks[i];
            if (block is { Device.LooksAhead: true, Taken: > 0 })
            {
                (block.Size, block.Value) = (block.Taken, Math.Max(block.Value, prices.Most));
            }
            else if (hasBattery && block.Device is { Role: DeviceRole.Scheduled, LooksAhead: true })
            {
                block.Value = Math.Min(block.Value, prices.Least);
            }

            Insert(block);
        }
    }

    /// <summary>Adds the best blocks to a curve, and returns the reserve.</summary>
    public Energy Show(bool bids, bool asks, ref Curve curve)
    {
        for (var i = 0; bids && i < _count && curve.Count < StepsPerSide && _blocks[i].IsWanted; i++)
        {
            curve.Add(new Step(StepKind.Buy, Whole(_blocks[i].Size - _blocks[i].Taken), BidOf(_blocks[i])));
        }

        var (most, reserve) = (curve.Count + StepsPerSide, Energy.Zero);
        for (var i = _count - 1; i >= 0; i--)
        {
            if (_blocks[i].IsReserve)
            {
                reserve += Whole(_blocks[i].Taken);
            }
            else if (asks && curve.Count < most)
            {
                curve.Add(new Step(StepKind.Sell, Whole(_blocks[i].Taken), AskOf(_blocks[i])));
            }
        }

        return reserve;
    }

    /// <summary>
    /// Takes up to so much more, from the blocks that bid at least a price. Returns how much it took.
    /// </summary>
    public long Take(long wanted, Price least)
    {
        var left = wanted;
        for (var i = 0; i < _count && left > 0 && BidOf(_blocks[i]) >= least; i++)
        {
            var amount = Math.Min(left, Whole(_blocks[i].Size - _blocks[i].Taken).WattHours);
            _blocks[i].Move(amount);
            left -= amount;
        }

        return wanted - left;
    }

    /// <summary>
    /// Gives up to so much, from the blocks that ask at most a price, and then perhaps from the reserve.
    /// </summary>
    public long Give(long wanted, Price? most, bool reserve)
    {
        var left = wanted;
        for (var i = _count - 1; i >= 0 && left > 0; i--)
        {
            if (_blocks[i].IsReserve ? reserve : AskOf(_blocks[i]) <= most)
            {
                var amount = Math.Min(left, Whole(_blocks[i].Taken).WattHours);
                _blocks[i].Move(-amount);
                left -= amount;
            }
        }

        return wanted - left;
    }

    private static Energy Whole(double wattHours) => new((long)Math.Min(wattHours + 1e-6, Energy.SlotLimit.WattHours));

    private static Price Bounded(double millionths) =>
        new((long)Math.Clamp(millionths, -Price.Limit.Millionths, Price.Limit.Millionths));

    /// <summary>Keeps the blocks in falling order of value.</summary>
    private void Insert(in Block block)
    {
        if (_count == _blocks.Length)
        {
            Array.Resize(ref _blocks, Math.Max(8, 2 * _count));
        }

        var at = _count++;
        for (; at > 0 && _blocks[at - 1].Value < block.Value; at--)
        {
            _blocks[at] = _blocks[at - 1];
        }

        _blocks[at] = block;
    }

    // Within the tariff's two prices the supplier is the better partner, unless the block is not open to it.
    private Price BidOf(in Block block)
    {
        var bid = Bounded(Math.Floor((costs?.Unit.PeerMillionthsAt(block.Value) ?? (block.Value * 1e6)) + 1e-4));
        return block.PeersOnly ? bid : Price.Min(bid, _import);
    }

    private Price AskOf(in Block block)
    {
        var ask = Bounded(Math.Ceiling((block.Value * 1e6) - 1e-4));
        return block.PeersOnly ? ask : Price.Max(ask, _export);
    }

    private struct Block
    {
        public Device? Device;
        public double Size;
        public double Value;
        public double Taken;
        public bool PeersOnly;

        public readonly bool IsReserve => PeersOnly && double.IsPositiveInfinity(Value);

        /// <summary>False for energy that it gives at any price, and so never bids for.</summary>
        public readonly bool IsWanted => !double.IsNegativeInfinity(Value);

        public void Move(double amount)
        {
            Taken += amount;
            Device?.Shift += amount;
        }
    }
}
