using System.Text.Json;

namespace Exchange.Simulator.Report;

/// <summary>Figures by interval for some rows (participants, zones or the community), in bounded memory.</summary>
internal sealed class History
{
    private readonly double[]?[] _columns = new double[]?[Enum.GetValues<Measure>().Length];
    private readonly int _rows;
    private readonly int _budget;
    private readonly Resolution _resolution;
    private readonly int[] _edges;
    private int _closed;

    /// <param name="calendar">The run.</param>
    /// <param name="rows">How many things it follows.</param>
    /// <param name="maxCells">The most rows times intervals; this decides the resolution.</param>
    /// <param name="budget">The bytes that its amounts may take once packed; this decides their rounding.</param>
    public History(Calendar calendar, int rows, int maxCells, int budget)
    {
        (_rows, _budget) = (rows, budget);
        _resolution = Resolutions.FinestWithin(calendar, maxCells / Math.Max(rows, 1));
        _edges = Resolutions.Edges(calendar, _resolution);
    }

    /// <summary>Whether the open interval is complete once so many slots have passed.</summary>
    public bool EndsAt(int slots) => _edges[_closed + 1] == slots;

    /// <summary>Fills a cell of the open interval. A measure that never has a value takes no memory.</summary>
    public void Set(Measure measure, int row, double value)
    {
        if (value != 0 || !measure.IsAmount())
        {
            var column = _columns[(int)measure] ??= NewColumn(measure);
            column[(_closed * _rows) + row] = value;
        }
    }

    public void CloseInterval() => _closed++;

    public PackedHistory Pack()
    {
        var used = Enum.GetValues<Measure>().Where(measure => _columns[(int)measure] is not null).ToArray();
        var amounts = used.Where(Measures.IsAmount).Sum(measure => _columns[(int)measure]!.LongCount(v => v != 0));
        var steps = ColumnPacker.StepsWithin(_budget, amounts);
        var columns = used.AsParallel().AsOrdered().Select(measure => new PackedColumn(
            JsonNamingPolicy.SnakeCaseLower.ConvertName(measure.ToString()),
            measure.IsAmount(),
            measure.Scale(),
            measure.IsAmount()
                ? ColumnPacker.PackAmounts(_columns[(int)measure]!, _rows, steps)
                : ColumnPacker.PackLevels(_columns[(int)measure]!, _rows)));
        return new PackedHistory(
            _resolution,
            _resolution == Resolution.Slot ? null : _edges,
            _rows,
            ColumnPacker.ErrorOf(steps),
            [.. columns]);
    }

    private double[] NewColumn(Measure measure)
    {
        var column = new double[(_edges.Length - 1) * _rows];
        Array.Fill(column, measure.IsAmount() ? 0 : double.NaN);
        return column;
    }
}

/// <param name="Grain">The intervals' length.</param>
/// <param name="Edges">Each interval's first slot, then the end; null if each slot is an interval.</param>
/// <param name="Rows">How many things it follows.</param>
/// <param name="Rounding">The most that an amount is off, as a share of the largest in its row.</param>
/// <param name="Columns">The measures that have any value.</param>
internal sealed record PackedHistory(Resolution Grain, int[]? Edges, int Rows, double Rounding, PackedColumn[] Columns);

internal sealed record PackedColumn(string Measure, bool Amount, double Scale, byte[] Bytes);
