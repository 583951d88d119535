namespace Exchange.Rules;

/// <summary>A step on its way up the tree.</summary>
/// <param name="Key">What lots are sorted by, before their place in the book.</param>
/// <param name="Entry">Its place in the book.</param>
/// <param name="Owner">The participant's number.</param>
/// <param name="Home">Its own zone.</param>
/// <param name="Buys">Whether it is a bid.</param>
/// <param name="Energy">What it can still trade here.</param>
/// <param name="Limit">Its price here: an ask plus the fees on the way, or a bid less them.</param>
internal record struct Lot(long Key, int Entry, int Owner, int Home, bool Buys, long Energy, long Limit)
    : IComparable<Lot>
{
    public readonly int CompareTo(Lot other) => Key != other.Key ? Key.CompareTo(other.Key) : Entry - other.Entry;
}

/// <summary>
/// The ordinary round of a mechanism that clears zone by zone from the leaves up. What is left in a zone moves to its
/// parent as far as the link allows. Each side pays the fees between its own zone and the one where it trades.
/// </summary>
internal abstract class LeavesUpMatcher(AuctionNetwork network, Clearing clearing)
{
    private const int None = -1;

    private readonly int[] _first = new int[network.Count];
    private readonly Totals[] _totals = new Totals[network.Count];
    private Lot[] _waiting = [];
    private int[] _next = [];
    private Lot[] _here = [];
    private long[] _shares = [];
    private int _zone;

    protected Slot Slot { get; private set; }

    protected long PoolPrice { get; private set; }

    public void Match(ReadOnlySpan<BookEntry> book, Slot slot, Price poolPrice)
    {
        (Slot, PoolPrice) = (slot, poolPrice.Millionths);
        Open(book);
        for (_zone = network.Count - 1; _zone >= 0; _zone--)
        {
            var lots = Gather(out var firstOffer);
            Trade(lots[..firstOffer], lots[firstOffer..]);
            if (network.Parent[_zone] != Zone.NoParent)
            {
                Lift(lots[..firstOffer], network.Down[_zone], -network.Fee[_zone]);
                Lift(lots[firstOffer..], network.Up[_zone], network.Fee[_zone]);
            }
        }

        for (var zone = 0; zone < network.Count; zone++)
        {
            if (_totals[zone] is { Priced: true } totals)
            {
                clearing.Record(zone, new(totals.Lowest), new(totals.Highest), new(totals.Bought), new(totals.Flow));
            }
        }
    }

    /// <summary>Sorts by <see cref="Lot.Key"/>, then by place in the book. Lots are often in order already.</summary>
    protected static void Sort(Span<Lot> lots)
    {
        for (var i = 1; i < lots.Length; i++)
        {
            if (lots[i - 1].CompareTo(lots[i]) > 0)
            {
                lots.Sort();
                return;
            }
        }
    }

    /// <summary>Splits off the leading lots that have the same key.</summary>
    protected static Span<Lot> TakeLevel(scoped ref Span<Lot> lots)
    {
        var count = 1;
        while (count < lots.Length && lots[count].Key == lots[0].Key)
        {
            count++;
        }

        var level = lots[..count];
        lots = lots[count..];
        return level;
    }

    /// <summary>Trades one zone's lots, which come in book order.</summary>
    protected abstract void Trade(Span<Lot> bids, Span<Lot> offers);

    /// <summary>Cuts one side's lots, which already bear the link's fee, to what the link can carry.</summary>
    protected abstract void Ration(Span<Lot> lots, long capacity);

    /// <summary>The latest share of each lot, as <see cref="Claim"/> or <see cref="Share"/> left it.</summary>
    protected Span<long> Shares(int count) => _shares.AsSpan(0, count);

    /// <summary>Gives each lot that accepts the price all its energy as its share, and returns the sum.</summary>
    protected long Claim(ReadOnlySpan<Lot> lots, long price)
    {
        long total = 0;
        for (var i = 0; i < lots.Length; i++)
        {
            var accepts = lots[i].Buys ? lots[i].Limit >= price : lots[i].Limit <= price;
            total += _shares[i] = accepts ? lots[i].Energy : 0;
        }

        return total;
    }

    /// <summary>Shares up to this amount among the lots that accept the price, and returns what they took.</summary>
    protected long Share(TieRule ties, ReadOnlySpan<Lot> lots, long price, long amount)
    {
        var claimed = Claim(lots, price);
        Ties.Share(ties, Shares(lots.Length), amount);
        return Math.Min(claimed, amount);
    }

    protected void KeepShares(Span<Lot> lots)
    {
        for (var i = 0; i < lots.Length; i++)
        {
            lots[i].Energy = _shares[i];
        }
    }

    /// <summary>Trades each lot's share at this zone's price, and carries it over the links on its way.</summary>
    protected void FillShares(Span<Lot> lots, long price)
    {
        for (var i = 0; i < lots.Length; i++)
        {
            if (_shares[i] > 0)
            {
                Fill(ref lots[i], _shares[i], price);
            }
        }
    }

    private void Fill(ref Lot lot, long energy, long price)
    {
        var sign = lot.Buys ? 1 : -1;
        long toll = 0;
        for (var zone = lot.Home; zone != _zone; zone = network.Parent[zone])
        {
            toll += network.Fee[zone];
        }

        lot.Energy -= energy;
        clearing.Fill(lot.Entry, new Energy(energy), new Price((sign * price) + toll));
        _totals[lot.Home].Bought += lot.Buys ? energy : 0;
        _totals[_zone].Mark(price);
        if (lot.Home == _zone)
        {
            return;
        }

        var fees = new Energy(energy) * new Price(toll);
        clearing.Collect(fees, fees);
        for (var zone = lot.Home; zone != _zone; zone = network.Parent[zone])
        {
            _totals[zone].Mark(price + (sign * toll));
            _totals[zone].Flow -= sign * energy;
            toll -= network.Fee[zone];
        }
    }

    private void Open(ReadOnlySpan<BookEntry> book)
    {
        Buffers.Take(ref _waiting, book.Length);
        Buffers.Take(ref _next, book.Length);
        Buffers.Take(ref _here, book.Length);
        Buffers.Take(ref _shares, book.Length);
        Array.Fill(_first, None);
        Array.Clear(_totals);
        for (var i = book.Length - 1; i >= 0; i--)
        {
            var (owner, zone, step, _) = book[i];
            if (Round.Ordinary.Admits(book[i]))
            {
                var left = (step.Energy - clearing.Filled[i]).WattHours;
                Queue(zone, new Lot(0, i, owner, zone, step.Buys, left, step.Price.Millionths));
            }
        }
    }

    private void Queue(int zone, in Lot lot)
    {
        if (lot.Energy > 0)
        {
            _waiting[lot.Entry] = lot with { Key = 0 };
            _next[lot.Entry] = _first[zone];
            _first[zone] = lot.Entry;
        }
    }

    /// <summary>The bids and then the offers that have reached this zone.</summary>
    private Span<Lot> Gather(out int firstOffer)
    {
        firstOffer = Gather(0, buys: true);
        return _here.AsSpan(0, Gather(firstOffer, buys: false));
    }

    private int Gather(int start, bool buys)
    {
        var end = start;
        for (var entry = _first[_zone]; entry != None; entry = _next[entry])
        {
            if (_waiting[entry].Buys == buys)
            {
                _here[end++] = _waiting[entry];
            }
        }

        Sort(_here.AsSpan(start..end));
        return end;
    }

    private void Lift(Span<Lot> lots, long capacity, long fee)
    {
        foreach (ref var lot in lots)
        {
            lot.Limit += fee;
        }

        Ration(lots, capacity);
        for (var i = lots.Length - 1; i >= 0; i--)
        {
            Queue(network.Parent[_zone], lots[i]);
        }
    }

    private record struct Totals(bool Priced, long Lowest, long Highest, long Bought, long Flow)
    {
        public void Mark(long price)
        {
            Lowest = Priced ? Math.Min(Lowest, price) : price;
            Highest = Priced ? Math.Max(Highest, price) : price;
            Priced = true;
        }
    }
}
