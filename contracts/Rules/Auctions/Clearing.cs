using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Exchange.Rules;

/// <summary>How one slot's book cleared. The <see cref="Auction"/> reuses it for the next slot.</summary>
public sealed class Clearing
{
    private readonly ZoneResult[] _zones;
    private readonly Energy[][] _filledAfterTier = [[], [], []];
    private readonly Money[][] _paidAfterTier = [[], [], []];
    private Book _book = new();
    private Energy[] _filled = [];
    private Money[] _paid = [];
    private int _count;
    private int _emergencyRounds;
    private Money _linkFees;

    internal Clearing(int zones) => _zones = new ZoneResult[zones];

    /// <summary>What each entry of the book traded, over all rounds.</summary>
    public ReadOnlySpan<Energy> Filled => _filled.AsSpan(0, _count);

    /// <summary>What each entry pays; negative if it earns.</summary>
    public ReadOnlySpan<Money> Paid => _paid.AsSpan(0, _count);

    public ReadOnlySpan<ZoneResult> Zones => _zones;

    /// <summary>Link fees and congestion rent: the sum of all that is paid.</summary>
    public Money Fees { get; private set; }

    /// <summary>Filled bids less filled asks less link fees. It takes a pass over the book.</summary>
    public Money Welfare
    {
        get
        {
            var welfare = -_linkFees;
            for (var i = 0; i < _count; i++)
            {
                var step = _book.Entries[i].Step;
                welfare += _filled[i] * (step.Buys ? step.Price : -step.Price);
            }

            return welfare;
        }
    }

    /// <summary>Packs fills, round after round and in book order, in four bytes each for the contracts.</summary>
    public static byte[] Encode(ReadOnlySpan<Energy> fills)
    {
        var solution = new byte[fills.Length * sizeof(uint)];
        for (var i = 0; i < fills.Length; i++)
        {
            BinaryPrimitives.WriteUInt32BigEndian(solution.AsSpan(i * sizeof(uint)), checked((uint)fills[i].WattHours));
        }

        return solution;
    }

    /// <summary>What the clearer submits for the contract to check.</summary>
    public byte[] Solution() => Encode(FillsByRound());

    /// <summary>For each of <see cref="Round.Of"/> in turn, what every entry of the book traded in it.</summary>
    public Energy[] FillsByRound()
    {
        var fills = new Energy[(_emergencyRounds + 1) * _count];
        for (var round = 0; round <= _emergencyRounds; round++)
        {
            var after = round < _emergencyRounds ? _filledAfterTier[round] : _filled;
            for (var i = 0; i < _count; i++)
            {
                fills[(round * _count) + i] = round == 0 ? after[i] : after[i] - _filledAfterTier[round - 1][i];
            }
        }

        return fills;
    }

    internal void Open(Book book)
    {
        (_book, _count, _emergencyRounds) = (book, book.Count, 0);
        (Fees, _linkFees) = (Money.Zero, Money.Zero);
        Buffers.Take(ref _filled, _count).Clear();
        Buffers.Take(ref _paid, _count).Clear();
        Array.Clear(_zones);
    }

    internal void CloseEmergencyRound()
    {
        Filled.CopyTo(Buffers.Take(ref _filledAfterTier[_emergencyRounds], _count));
        Paid.CopyTo(Buffers.Take(ref _paidAfterTier[_emergencyRounds++], _count));
    }

    /// <summary>
    /// Lists each round's fills by themselves, as <c>BookLines.sol</c> does: in book order the first that each step
    /// had, and then its later ones.
    /// </summary>
    internal void AddFillsTo(SlotTrades trades)
    {
        AddFills(trades, first: true);
        if (_emergencyRounds > 0)
        {
            AddFills(trades, first: false);
        }
    }

    /// <param name="entry">Its place in the book.</param>
    /// <param name="energy">What it trades.</param>
    /// <param name="pays">What it pays for each kWh: for a seller, minus the price.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Fill(int entry, Energy energy, Price pays)
    {
        _filled[entry] += energy;
        _paid[entry] += energy * pays;
    }

    /// <summary>Adds a round's outcome in a zone where energy traded or passed.</summary>
    internal void Record(int zone, Price lowest, Price highest, Energy bought, Energy flow)
    {
        var before = _zones[zone];
        _zones[zone] = new ZoneResult(
            highest,
            before.Price is null ? lowest : Price.Min(before.Lowest, lowest),
            before.Price is null ? highest : Price.Max(before.Highest, highest),
            before.Bought + bought,
            before.Flow + flow);
    }

    /// <summary>Adds to the operator's takings, of which the second amount is link fees.</summary>
    internal void Collect(Money takings, Money linkFees)
    {
        Fees += takings;
        _linkFees += linkFees;
    }

    private void AddFills(SlotTrades trades, bool first)
    {
        var entries = _book.Entries;
        for (var i = 0; i < _count; i++)
        {
            var (filled, paid) = (Energy.Zero, Money.Zero);
            for (var round = 0; round <= _emergencyRounds && filled != _filled[i]; round++)
            {
                var (filledAfter, paidAfter) = round < _emergencyRounds
                    ? (_filledAfterTier[round][i], _paidAfterTier[round][i])
                    : (_filled[i], _paid[i]);
                if (filledAfter != filled && first == (filled == Energy.Zero))
                {
                    trades.Add(
                        MemberTrade.OfFill(entries[i].Owner, entries[i].Step, filledAfter - filled, paidAfter - paid));
                }

                (filled, paid) = (filledAfter, paidAfter);
            }
        }
    }
}
