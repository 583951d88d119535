namespace Exchange.Simulator.Files;

/// <summary>Reads rows that were made from a file of another shape.</summary>
internal sealed class ListRowReader(IEnumerable<Row> rows) : RowReader
{
    private readonly IEnumerator<Row> _rows = rows.GetEnumerator();

    public override void Dispose() => _rows.Dispose();

    protected override ReadOnlySpan<char> Cell(int column) => _rows.Current[column];

    protected override bool Advance()
    {
        if (!_rows.MoveNext())
        {
            return false;
        }

        (Line, Width) = (_rows.Current.Line, _rows.Current.Cells.Length);
        return true;
    }
}
