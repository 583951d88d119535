using System.Numerics;
using System.Runtime.CompilerServices;

namespace Exchange.Rules;

/// <summary>All the steps of one round that share a zone, a side and a price.</summary>
internal struct Level
{
    public long Price;
    public int Zone;
    public bool Buys;
    public long Energy;
    public long Filled;
    public int Steps;

    /// <summary>The span of its steps' own prices, which a <see cref="PriceWindow"/> may have merged.</summary>
    public long Lowest;
    public long Highest;

    /// <summary>The zone's next level, or -1.</summary>
    public int Next;
}

/// <summary>Groups a book into levels by hashing, so nothing needs sorting and tied steps cost little.</summary>
internal sealed class Levels(int zones)
{
    public const int None = -1;

    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private readonly int[] _first = new int[zones];
    private Level[] _levels = [];
    private int[] _levelOf = [];
    private int[] _table = [];
    private long[] _cells = [];
    private int _count;

    /// <summary>The most levels worth solving at once for the latest book; with more, it is narrowed first.</summary>
    public int Limit { get; private set; }

    public Span<Level> All => _levels.AsSpan(0, _count);

    /// <summary>Each entry's level, or <see cref="None"/> if it has no part in the round.</summary>
    public ReadOnlySpan<int> OfEntry => _levelOf;

    public int FirstIn(int zone) => _first[zone];

    /// <returns>False if the book has more levels than the <see cref="Limit"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryGroup(ReadOnlySpan<BookEntry> book, ReadOnlySpan<Energy> filled, Round round, PriceWindow? window)
    {
        Limit = Math.Clamp(book.Length / 16, 4096 + (32 * zones), 4096 + (256 * zones));
        var levels = Buffers.Take(ref _levels, Math.Min(book.Length, Limit));
        var levelOf = Buffers.Take(ref _levelOf, book.Length);
        var bits = BitOperations.Log2((uint)levels.Length) + 2;
        var table = Buffers.Take(ref _table, 1 << bits);
        table.Fill(None);
        Array.Fill(_first, None);
        _count = 0;
        for (var i = 0; i < book.Length; i++)
        {
            ref readonly var entry = ref book[i];
            var left = (entry.Step.Energy - filled[i]).WattHours;
            if (left <= 0 || !round.Admits(entry))
            {
                levelOf[i] = None;
                continue;
            }

            var (zone, buys, own) = (entry.Zone, entry.Step.Buys, entry.Step.Price.Millionths);
            var price = window?.Apply(zone, own) ?? own;
            var key = (price << 11) + (zone << 1) + (buys ? 1 : 0);
            var at = (int)(Scatter((ulong)key) >> (64 - bits));
            while (table[at] != None && !Holds(levels[table[at]], price, zone, buys))
            {
                at = (at + 1) & (table.Length - 1);
            }

            if (table[at] == None)
            {
                if (_count == levels.Length)
                {
                    return false;
                }

                table[at] = Add(price, zone, buys, own);
            }

            levelOf[i] = table[at];
            ref var level = ref levels[table[at]];
            level.Energy += left;
            level.Steps++;
            level.Lowest = Math.Min(level.Lowest, own);
            level.Highest = Math.Max(level.Highest, own);
        }

        return true;
    }

    /// <summary>Adds up the book at the prices of the window's grid. Entries are not told their levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GroupOnGrid(ReadOnlySpan<BookEntry> book, ReadOnlySpan<Energy> filled, Round round, PriceWindow window)
    {
        var perSide = window.Cells;
        var cells = Buffers.Take(ref _cells, 2 * zones * perSide);
        cells.Clear();
        for (var i = 0; i < book.Length; i++)
        {
            ref readonly var entry = ref book[i];
            if (round.Admits(entry))
            {
                var side = (2 * entry.Zone) + (entry.Step.Buys ? 1 : 0);
                cells[(side * perSide) + window.CellOf(entry.Zone, entry.Step.Price.Millionths)] +=
                    (entry.Step.Energy - filled[i]).WattHours;
            }
        }

        Array.Fill(_first, None);
        _count = 0;
        for (var at = 0; at < cells.Length; at++)
        {
            if (cells[at] > 0)
            {
                var (side, cell) = Math.DivRem(at, perSide);
                var price = window.PriceOf(side / 2, cell);
                _levels[Add(price, side / 2, side % 2 == 1, price)].Energy = cells[at];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scatter(ulong key)
    {
        key *= GoldenRatio;
        return (key ^ (key >> 32)) * GoldenRatio;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Holds(in Level level, long price, int zone, bool buys) =>
        level.Price == price && level.Zone == zone && level.Buys == buys;

    private int Add(long price, int zone, bool buys, long own)
    {
        _levels[_count] = new Level
        {
            Price = price,
            Zone = zone,
            Buys = buys,
            Lowest = own,
            Highest = own,
            Next = _first[zone],
        };
        return _first[zone] = _count++;
    }
}
