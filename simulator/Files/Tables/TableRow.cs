using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>One row of a <see cref="Table"/>. Whatever it refuses, it refuses with the file and the line.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TableRow
{
    private readonly Table _table;
    private readonly Row _row;

    internal TableRow(Table table, Row row) => (_table, _row) = (table, row);

    public int Line => _row.Line;

    public string Text(string column) => OptionalText(column) ?? throw Empty(column);

    /// <summary>Null where the cell is empty or the table has no such column.</summary>
    public string? OptionalText(string column) => _row[_table.IndexOf(column)] is { Length: > 0 } text ? text : null;

    public decimal Number(string column) => OptionalNumber(column) ?? throw Empty(column);

    /// <summary>The exact value; null where the cell is empty or the table has no such column.</summary>
    public decimal? OptionalNumber(string column)
    {
        if (OptionalText(column) is not { } text)
        {
            return null;
        }

        return _table.Numbers.TryRead(text, _table.IndexOf(column), Line, out var numeral)
            ? numeral.ToDecimal()
            : throw Error($"{Words.Quote(text)} under '{Table.FirstName(column)}' is not a number.", "Correct it.");
    }

    public BadInputException Error(string cause, string? remedy = null) => _table.Source.Error(cause, remedy, Line);

    private BadInputException Empty(string column) => Error($"'{Table.FirstName(column)}' is empty.", "Fill it in.");
}
