using System.Buffers;
using System.Globalization;
using System.Text;
using NodaTime;

namespace Exchange.Simulator.Files;

/// <summary>Writes UTF-8 CSV that a spreadsheet opens safely and that <see cref="Table"/> reads back.</summary>
/// <example><c>csv.Time(start).Text(name).Number(kwh).EndRow();</c></example>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class CsvWriter : IDisposable
{
    private static readonly SearchValues<char> s_needQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly TextWriter _writer;
    private bool _inRow;

    public CsvWriter(string path, params ReadOnlySpan<string> header)
        : this(new StreamWriter(path, append: false, new UTF8Encoding(false), 64 * 1024), header)
    {
    }

    /// <summary>Takes over <paramref name="writer"/>, and disposes it.</summary>
    public CsvWriter(TextWriter writer, params ReadOnlySpan<string> header)
    {
        _writer = writer;
        foreach (var heading in header)
        {
            Text(heading);
        }

        EndRow();
    }

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe, which reading removes.</summary>
    public CsvWriter Text(string? text)
    {
        text ??= "";
        var cell = LooksLikeFormula(text) ? "'" + text : text;
        return Cell(cell.AsSpan().ContainsAny(s_needQuotes) ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell);
    }

    /// <summary>The exact value, without trailing zeros; an empty cell for null.</summary>
    public CsvWriter Number(decimal? value)
    {
        Span<char> digits = stackalloc char[40];
        var length = 0;
        value?.TryFormat(digits, out length, default, CultureInfo.InvariantCulture);
        digits = digits[..length];
        return Cell(digits.Contains('.') ? digits.TrimEnd('0').TrimEnd('.') : digits);
    }

    /// <summary>A measured value, rounded; an empty cell for null and for what is not a number.</summary>
    public CsvWriter Number(double? value, int decimals) =>
        Number(value is { } known && Math.Abs(known) < 1e28 ? Math.Round((decimal)known, decimals) : null);

    /// <summary>In UTC, as <c>2026-06-01T00:00:00Z</c>.</summary>
    public CsvWriter Time(Instant time)
    {
        Span<char> letters = stackalloc char[20];
        time.ToDateTimeUtc().TryFormat(letters, out _, "s", CultureInfo.InvariantCulture);
        letters[^1] = 'Z';
        return Cell(letters);
    }

    public void EndRow()
    {
        _writer.Write('\n');
        _inRow = false;
    }

    public void Dispose() => _writer.Dispose();

    internal static ReadOnlySpan<char> Unguard(ReadOnlySpan<char> cell) =>
        cell.StartsWith('\'') && LooksLikeFormula(cell) ? cell[1..] : cell;

    // Apostrophes are looked through, so that a name which already starts with one also reads back as it was.
    private static bool LooksLikeFormula(ReadOnlySpan<char> text) =>
        text.TrimStart("' ") is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];

    private CsvWriter Cell(ReadOnlySpan<char> text)
    {
        if (_inRow)
        {
            _writer.Write(',');
        }

        _writer.Write(text);
        _inRow = true;
        return this;
    }
}
