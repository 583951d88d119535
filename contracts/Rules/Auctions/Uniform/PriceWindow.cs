using System.Runtime.CompilerServices;

namespace Exchange.Rules;

/// <summary>
/// Shrinks a book with very many prices without changing its fills. Rounding all prices down to a grid moves no zone's
/// price by more than the grid's step, so a coarse solution puts each in a narrow window. A step outside the window is
/// filled wholly or not at all, whatever its price, and can join the one level at that edge.
/// </summary>
internal sealed class PriceWindow(int zones)
{
    // Covers the rounding of a midpoint and the terms that break ties.
    private const long Slack = 2;

    private readonly long[] _floor = new long[zones];
    private long _width;
    private int _gridBits;

    /// <summary>How many of the grid's prices a zone's window can touch.</summary>
    public int Cells => (int)(_width >> _gridBits) + 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CellOf(int zone, long price) => (int)((Apply(zone, price) >> _gridBits) - (_floor[zone] >> _gridBits));

    public long PriceOf(int zone, int cell) => ((_floor[zone] >> _gridBits) + cell) << _gridBits;

    /// <summary>The price, or the edge of the zone's window beyond which it lies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Apply(int zone, long price)
    {
        // Without branches: which side of the window a step lies on cannot be predicted.
        var above = price - _floor[zone];
        above &= ~(above >> 63);
        var beyond = above - _width;
        return _floor[zone] + _width + (beyond & (beyond >> 63));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Span(ReadOnlySpan<BookEntry> book)
    {
        var (lowest, highest) = (long.MaxValue, long.MinValue);
        foreach (ref readonly var entry in book)
        {
            lowest = Math.Min(lowest, entry.Step.Price.Millionths);
            highest = Math.Max(highest, entry.Step.Price.Millionths);
        }

        Array.Fill(_floor, lowest);
        _width = highest - lowest;
    }

    /// <summary>Takes the finest grid that leaves no more than this many levels.</summary>
    public void Coarsen(int levels)
    {
        var perSide = (levels / (2 * _floor.Length)) - 2;
        _gridBits = 0;
        while (_width >> _gridBits > perSide)
        {
            _gridBits++;
        }
    }

    /// <summary>Closes in on the coarse solution's prices.</summary>
    public void Centre(ZonePrices coarse)
    {
        for (var zone = 0; zone < _floor.Length; zone++)
        {
            _floor[zone] = coarse[zone].Millionths - Slack;
        }

        _width = (1L << _gridBits) + (2 * Slack);
    }
}
