using System.Text;
using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>A file that can be read more than once, as bytes, text or rows, whatever it was saved with.</summary>
internal sealed class InputFile
{
    public const string Empty = "The file is empty.";
    public const string NotText = "This is neither text nor a workbook.";

    private const int HeadBytes = 64 * 1024;
    private const int SampleRows = FileLimits.PreambleRows + 300;
    private const int SampleCells = 200_000;

    private readonly byte[]? _held;
    private readonly Encoding _encoding;
    private IEnumerable<Row>? _made;
    private List<Row>? _sample;
    private char? _separator;
    private List<Worksheet>? _sheets;

    public InputFile(string path)
    {
        Path = path;
        _held = Load(path);
        using var stream = OpenBytes();
        Length = stream.Length;
        Archives.CheckSize(path, Length);
        var buffer = new byte[HeadBytes];
        var head = buffer.AsSpan(0, stream.ReadAtLeast(buffer, HeadBytes, throwOnEndOfStream: false));
        IsWorkbook = head is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];
        _encoding = TextEncodings.Detect(head);
        Head = IsWorkbook ? "" : _encoding.GetString(head).TrimStart('\uFEFF');
        if (head.StartsWith("%PDF"u8) || Head.AsSpan().TrimEnd('\0').Contains('\0'))
        {
            throw Error(NotText, "Export the data as CSV or xlsx.");
        }

        if (!IsWorkbook && Length < HeadBytes && Head.AsSpan().Trim('\0').IsWhiteSpace())
        {
            throw Error(Empty, "Export it again.");
        }

        _made = IsJson ? JsonRows.Read(this)
            : IsXml && MarkupRows.IsTable(Head) && !Head.Contains("naesb.org/espi") ? MarkupRows.Read(this)
            : Unwrapped();
    }

    public string Path { get; }

    public long Length { get; }

    public bool IsWorkbook { get; }

    public bool IsXml => _made is null && Head.AsSpan().TrimStart().StartsWith('<');

    public bool IsJson => Head.AsSpan().TrimStart() is ['{' or '[', .. var rest]
        && rest.TrimStart() is ['"' or '{' or '[' or ']' or '}', ..];

    /// <summary>Whether the rows are the file's own lines of delimited text.</summary>
    public bool IsPlainText => !IsWorkbook && _made is null;

    /// <summary>The start of a text file.</summary>
    public string Head { get; }

    public char Separator => _separator ??= IsPlainText ? Separators.Detect(Head) : IsWorkbook ? ',' : '\t';

    /// <summary>The first rows that are not empty, from which formats are recognised.</summary>
    public IReadOnlyList<Row> Sample => _sample ??= ReadSample();

    /// <summary>A workbook's sheets. Rows are read from the first.</summary>
    public IReadOnlyList<Worksheet> Sheets => _sheets ??= SheetRowReader.SheetsOf(this);

    public Stream OpenBytes() => _held is null ? Archives.Open(Path) : new MemoryStream(_held, writable: false);

    public TextReader OpenText() => new StreamReader(OpenBytes(), _encoding, true, HeadBytes);

    public string ReadText()
    {
        CheckDocumentSize();
        using var text = OpenText();
        return text.ReadToEnd();
    }

    /// <summary>The same file, read as these rows.</summary>
    public InputFile Reshaped(IEnumerable<Row> rows)
    {
        var copy = (InputFile)MemberwiseClone();
        (copy._made, copy._sample, copy._separator) = (rows, null, Separator);
        return copy;
    }

    public InputFile OnSheet(Worksheet sheet)
    {
        var copy = (InputFile)MemberwiseClone();
        (copy._sheets, copy._sample) = ([sheet], null);
        return copy;
    }

    public List<Row> CopyRows(int afterLine)
    {
        CheckDocumentSize();
        using var rows = OpenRows(afterLine);
        var copies = new List<Row>();
        while (rows.Read())
        {
            copies.Add(rows.Copy());
        }

        return copies;
    }

    /// <summary>Opens the rows that follow a line.</summary>
    public RowReader OpenRows(int afterLine = -1)
    {
        RowReader rows = _made is not null ? new ListRowReader(_made)
            : IsWorkbook ? new SheetRowReader(this, Sheets[0].Index)
            : new TextRowReader(OpenText(), Separator, Path);
        rows.SkipTo(afterLine);
        return rows;
    }

    public BadInputException Error(string cause, string? remedy, int? line = null) => new(cause, remedy, Path, line);

    /// <summary>The bytes of a pipe or a packed file; null for a file that can be read where it lies.</summary>
    private static byte[]? Load(string path)
    {
        if (Directory.Exists(path))
        {
            throw new BadInputException("This is a folder.", "Name a file in it.", path);
        }

        var holder = File.Exists(path) ? null : Archives.Holder(path)
            ?? throw new BadInputException("There is no such file.", "Check the path.", path);
        var held = holder is not null ? Archives.Extract(holder, path) : Archives.Members(path) switch
        {
            null => null,
            [var only] => Archives.Extract(path, only),
            [] => throw new BadInputException("The archive holds no data file.", "Download it again.", path),
            var members => throw new BadInputException(
                $"The archive holds {members.Count:N0} files.", $"Name one, as in {members[0]}.", path),
        };
        using Stream stream = held is null ? Archives.Open(path) : new MemoryStream(held);
        if (!stream.CanSeek)
        {
            return Archives.Drain(stream, path, FileLimits.Bytes);
        }

        return stream.ReadByte() == 0x1F && stream.ReadByte() == 0x8B ? Archives.Inflate(stream, path) : held;
    }

    /// <summary>A spreadsheet that took each line for one cell saves it in quotation marks.</summary>
    private List<Row>? Unwrapped()
    {
        if (!Head.StartsWith('"') || Sample.Count < 2 || Sample.Any(row => row.Cells.Length > 1))
        {
            return null;
        }

        var lines = CopyRows(0);
        var separator = Separators.Detect(string.Join('\n', Sample.Select(row => row[0])));
        (_sample, _separator) = (null, separator);
        return lines.ConvertAll(line =>
        {
            using var row = new TextRowReader(new StringReader(line[0]), separator, Path, line.Line);
            return row.Read() ? row.Copy() : line;
        });
    }

    private void CheckDocumentSize()
    {
        if (Length > FileLimits.DocumentBytes)
        {
            throw Error(
                $"A file of this shape is limited to {FileLimits.DocumentBytes >> 20} MiB.",
                "Split it, or export it as CSV with a row for each time.");
        }
    }

    private List<Row> ReadSample()
    {
        using var rows = OpenRows();
        var sample = new List<Row>();
        for (var cells = 0; sample.Count < SampleRows && cells < SampleCells && rows.Read(); cells += rows.Count)
        {
            sample.Add(rows.Copy());
        }

        return sample;
    }
}
