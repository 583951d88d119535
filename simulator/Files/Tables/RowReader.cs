namespace Exchange.Simulator.Files;

/// <summary>One row, kept. A cell past its end is empty.</summary>
internal sealed record Row(int Line, string[] Cells)
{
    public string this[int column] => (uint)column < Cells.Length ? Cells[column] : "";
}

/// <summary>Steps through the rows of a table that are not empty, without allocating.</summary>
internal abstract class RowReader : IDisposable
{
    private int _skipped;

    /// <summary>The line on which the row starts, from 1.</summary>
    public int Line { get; protected set; }

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Count { get; private set; }

    /// <summary>The cells, empty ones included.</summary>
    public int Width { get; protected set; }

    /// <summary>A cell without its quotes and padding; empty where the row has none.</summary>
    public ReadOnlySpan<char> this[int column] => (uint)column < Width ? Cell(column) : default;

    public bool Read()
    {
        while (Advance())
        {
            Count = Width;
            while (Count > 0 && Cell(Count - 1).IsEmpty)
            {
                Count--;
            }

            if (Count > 0 && Line > _skipped)
            {
                return true;
            }
        }

        return false;
    }

    public void SkipTo(int line) => _skipped = line;

    public Row Copy()
    {
        var cells = new string[Count];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = Cell(column).ToString();
        }

        return new Row(Line, cells);
    }

    public abstract void Dispose();

    protected abstract bool Advance();

    protected abstract ReadOnlySpan<char> Cell(int column);
}
