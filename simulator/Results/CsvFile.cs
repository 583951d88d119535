using System.Globalization;
using nietras.SeparatedValues;
using NodaTime;
using NodaTime.Text;

namespace Exchange.Simulator.Results;

/// <summary>Writes a table cell by cell: UTF-8, commas, decimal points and line feeds, on every system.</summary>
public sealed class CsvFile : IDisposable
{
    private readonly SepWriter _writer;

    public CsvFile(string path, params string[] columns)
    {
        var text = new StreamWriter(path, append: false) { NewLine = "\n" };
        _writer = Sep.New(',')
            .Writer(options => options with { Escape = true, CultureInfo = CultureInfo.InvariantCulture })
            .To(text, leaveOpen: false);
        _writer.Header.Add(columns);
    }

    /// <summary>An instant as every result spells it: <c>2026-06-01T00:00:00Z</c>.</summary>
    public static string Time(Instant instant) => InstantPattern.General.Format(instant);

    /// <summary>Starts a row, which is written when it is disposed.</summary>
    public CsvRow NewRow() => new(_writer.NewRow());

    public void Dispose() => _writer.Dispose();
}

/// <summary>One row of a <see cref="CsvFile"/>, filled from left to right.</summary>
public ref struct CsvRow(SepWriter.Row row)
{
    private SepWriter.Row _row = row;
    private int _column;

    /// <summary>Adds users' text. An apostrophe keeps a spreadsheet from running it as a formula.</summary>
    public void Add(string text)
    {
        var formula = text.Length > 0 && text[0] is '=' or '+' or '-' or '@' or '\t' or '\r';
        _row[_column++].Set(formula ? "'" + text : text);
    }

    /// <summary>Adds a number, or an empty cell for null.</summary>
    public void Add(decimal? number)
    {
        if (number is { } value)
        {
            _row[_column++].Format(value);
        }
        else
        {
            Add("");
        }
    }

    /// <summary>Adds a physical quantity to six decimals, or an empty cell for null.</summary>
    public void Add(double? number) => Add(number is { } value ? (decimal)Math.Round(value, 6) : (decimal?)null);

    public void Dispose() => _row.Dispose();
}
