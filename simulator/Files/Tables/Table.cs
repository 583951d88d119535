namespace Exchange.Simulator.Files;

/// <summary>
/// A table with named columns, from text in any common encoding, separator and decimal mark, or from a workbook.
/// Headings match whatever their case, punctuation or unit in brackets. A column's name may list other spellings
/// after bars, as in <c>"kwh|quantity"</c>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Table
{
    private readonly Row _header;
    private readonly Dictionary<string, int> _columns = [];

    private Table(InputFile source, Row header)
    {
        (Source, _header) = (source, header);
        Numbers = new NumberReader(source, header.Line, null, "Leave the separator out, or add a fourth decimal.");
    }

    public string Path => Source.Path;

    /// <summary>The headings as written.</summary>
    public IReadOnlyList<string> Headings => _header.Cells;

    /// <summary>
    /// Streams the rows under the header. Empty rows, comments and repeats of the header are left out.
    /// </summary>
    public IEnumerable<TableRow> Rows
    {
        get
        {
            using var rows = Source.OpenRows(_header.Line);
            while (rows.Read())
            {
                var row = rows.Copy();
                if (row.Cells.SequenceEqual(_header.Cells) || (row[0].StartsWith('#') && row.Cells.Length == 1))
                {
                    continue;
                }

                if (row.Cells.Length > _header.Cells.Length)
                {
                    throw Source.Error(
                        $"The row has {row.Cells.Length} cells, but the header has {_header.Cells.Length}.",
                        "Put quotation marks around a value that holds the separator.",
                        row.Line);
                }

                yield return new TableRow(this, row);
            }
        }
    }

    internal InputFile Source { get; }

    internal NumberReader Numbers { get; }

    /// <summary>Finds the first row that names all the required columns, under any preamble.</summary>
    public static Table Open(string path, params string[] required)
    {
        var source = new InputFile(path);
        int Found(Row row) => required.Count(name => Matches(row, name).Count > 0);
        var header = source.Sample.Take(FileLimits.PreambleRows + 1).MaxBy(Found)
            ?? throw source.Error("The file has no rows.", "Export it again.");
        if (required.FirstOrDefault(name => Matches(header, name).Count == 0) is { } missing)
        {
            throw source.Error(
                $"There is no column '{FirstName(missing)}' among {Words.List(header.Cells)}.",
                $"The header must name {string.Join(", ", required.Select(FirstName))}.",
                header.Line);
        }

        return new Table(source, header);
    }

    public bool Has(string column) => IndexOf(column) >= 0;

    /// <summary>A column's heading as written, for example to see its unit; null if there is no such column.</summary>
    public string? Heading(string column) => Has(column) ? _header[IndexOf(column)] : null;

    /// <summary>The headings that are none of these columns, such as a misspelt optional one.</summary>
    public IEnumerable<string> HeadingsOtherThan(params string[] columns) =>
        _header.Cells.Where(heading => heading != "").Except(columns.Select(Heading).OfType<string>());

    internal static string FirstName(string column) => column.Split('|')[0];

    internal int IndexOf(string column)
    {
        if (!_columns.TryGetValue(column, out var index))
        {
            _columns[column] = index = Matches(_header, column) switch
            {
                [] => -1,
                [var only] => only,
                _ => throw Source.Error($"Two columns are named '{FirstName(column)}'.", "Remove one.", _header.Line),
            };
        }

        return index;
    }

    private static List<int> Matches(Row header, string column)
    {
        var whole = header.Cells.Select(heading => Words.Key(heading)).ToList();
        var bare = header.Cells.Select(heading => Words.Key(heading.Split('(', '[')[0])).ToList();
        var matches =
            from keys in new[] { whole, bare }
            from name in column.Split('|').Select(name => Words.Key(name))
            select Enumerable.Range(0, keys.Count).Where(index => keys[index] == name).ToList();
        return matches.FirstOrDefault(found => found.Count > 0) ?? [];
    }
}
