namespace Exchange.Rules;

/// <summary>
/// What one meter counted in a slot, and how much of that came from peers or went to them. Start from the reading, then
/// add each way of dealing with peers. Energy that never passed the meter counts for nothing.
/// </summary>
internal struct Usage(Energy net)
{
    public Energy Import { get; } = Energy.Max(net, Energy.Zero);

    public Energy Export { get; } = Energy.Max(-net, Energy.Zero);

    /// <summary>The part of the import that peers supplied.</summary>
    public Energy FromPeers { get; private set; }

    /// <summary>The part of the export that peers took.</summary>
    public Energy ToPeers { get; private set; }

    /// <summary>What <see cref="FromPeers"/> cost.</summary>
    public Money PeersCost { get; private set; }

    public readonly Energy FromSupplier => Import - FromPeers;

    public readonly Energy ToSupplier => Export - ToPeers;

    /// <summary>Counts energy from peers, or if negative to them, as far as the reading has room left for it.</summary>
    /// <param name="energy">The net of the trades.</param>
    /// <param name="purchases">The purchases among those trades, which give the mean price.</param>
    public void AddPeers(Energy energy, in TradeSum purchases)
    {
        if (energy < Energy.Zero)
        {
            ToPeers += Energy.Min(-energy, ToSupplier);
            return;
        }

        var used = Energy.Min(energy, FromSupplier);
        FromPeers += used;
        if (used > Energy.Zero && purchases.Energy > Energy.Zero)
        {
            PeersCost += used == purchases.Energy ? purchases.Money : purchases.Money.Share(used, purchases.Energy);
        }
    }

    /// <summary>Counts a single trade, and what was paid for it.</summary>
    public void AddPeers(Energy energy, Money paid) => AddPeers(energy, new TradeSum(energy, paid));
}
