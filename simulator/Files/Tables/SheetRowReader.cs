using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Exchange.Rules;

namespace Exchange.Simulator.Files;

internal sealed record Worksheet(int Index, string Name, int Rows);

/// <summary>Reads one sheet of an Excel workbook, with its dates in ISO 8601 and its numbers with a point.</summary>
internal sealed class SheetRowReader : RowReader
{
    private readonly InputFile _source;
    private readonly IExcelDataReader _book;
    private string[] _cells = [];

    public SheetRowReader(InputFile source, int sheet)
    {
        _source = source;
        _book = Guarded(source, () => Open(source));
        for (var skipped = 0; skipped < sheet; skipped++)
        {
            Guarded(source, _book.NextResult);
        }
    }

    /// <summary>Those with most rows come first, since downloads often start with a cover sheet.</summary>
    public static List<Worksheet> SheetsOf(InputFile source) => Guarded(source, () =>
    {
        CheckArchive(source);
        using var book = Open(source);
        var sheets = new List<Worksheet>();
        do
        {
            sheets.Add(new Worksheet(sheets.Count, book.Name ?? "", book.RowCount));
        }
        while (book.NextResult());

        return sheets.OrderByDescending(sheet => sheet.Rows).ToList();
    });

    public override void Dispose() => _book.Dispose();

    protected override ReadOnlySpan<char> Cell(int column) => _cells[column];

    protected override bool Advance() => Guarded(_source, () =>
    {
        if (!_book.Read())
        {
            return false;
        }

        Line++;
        Width = Math.Min(_book.FieldCount, FileLimits.Columns);
        Array.Resize(ref _cells, Width);
        for (var column = 0; column < Width; column++)
        {
            _cells[column] = Spell(_book.GetValue(column));
        }

        return true;
    });

    private static IExcelDataReader Open(InputFile source)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return ExcelReaderFactory.CreateReader(source.OpenBytes());
    }

    private static void CheckArchive(InputFile source)
    {
        using var stream = source.OpenBytes();
        if (stream.ReadByte() != 'P')
        {
            return;
        }

        using var archive = new ZipArchive(stream);
        Archives.CheckSize(source.Path, archive.Entries.Sum(entry => Math.Min(entry.Length, FileLimits.Bytes + 1)));
        if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw source.Error("This is not an Excel workbook.", "Save its data as xlsx or CSV.");
        }
    }

    private static string Spell(object? value)
    {
        var invariant = CultureInfo.InvariantCulture;
        switch (value)
        {
            case DateTime time:
                // Excel keeps a time as a fraction of a day, so 01:00 may come back as 00:59:59.999.
                var rounded = time.AddMilliseconds(500);
                return time.Year > 1900
                    ? rounded.ToString("s", invariant)
                    : Spell(time - new DateTime(1899, 12, time.Year == 1900 || time.Day == 31 ? 31 : 30));
            case TimeSpan span:
                var clock = span + TimeSpan.FromMilliseconds(500);
                return $"{(int)clock.TotalHours:00}:{clock.Minutes:00}:{clock.Seconds:00}";
            case double number:
                return Numeral.Unmistakable(number.ToString("G15", invariant));
            default:
                return CsvWriter.Unguard(Convert.ToString(value, invariant).AsSpan().Trim()).ToString();
        }
    }

    private static T Guarded<T>(InputFile source, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (BadInputException or OutOfMemoryException))
        {
            // The library throws whatever its parsers do when a workbook is damaged.
            throw source.Error("The workbook is damaged or has a password.", "Save it again, as xlsx or CSV.");
        }
    }
}
