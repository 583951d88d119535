using System.Text;
using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>A file that can be read more than once, as bytes, text or rows, whatever it was saved with.</summary>
internal sealed class Source
{
    private const int HeadBytes = 64 * 1024;
    private const int SampleRows = FileLimits.PreambleRows + 300;
    private const int SampleCells = 200_000;

    private readonly byte[]? _piped;
    private readonly Encoding _encoding;
    private List<Row>? _sample;
    private char? _separator;
    private int? _sheet;

    public Source(string path)
    {
        Path = path;
        if (!File.Exists(path))
        {
            throw Directory.Exists(path)
                ? Error("This is a folder.", "Name a file in it.")
                : Error("There is no such file.", "Check the path.");
        }

        using (var file = OpenBytes())
        {
            _piped = file.CanSeek ? null : Drain(file);
            Length = _piped?.Length ?? file.Length;
        }

        CheckSize(Length);
        using var stream = OpenBytes();
        var buffer = new byte[HeadBytes];
        var head = buffer.AsSpan(0, stream.ReadAtLeast(buffer, HeadBytes, throwOnEndOfStream: false));
        IsWorkbook = head is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];
        _encoding = TextEncodings.Detect(head);
        Head = IsWorkbook ? "" : _encoding.GetString(head).TrimStart('\uFEFF');
        if (head is [0x1F, 0x8B, ..])
        {
            throw Error("This is a gzip archive.", "Unpack it first.");
        }

        if (head.StartsWith("%PDF"u8) || Head.AsSpan().TrimEnd('\0').Contains('\0'))
        {
            throw Error("This is neither text nor a workbook.", "Export the data as CSV or xlsx.");
        }

        if (!IsWorkbook && Length < HeadBytes && Head.AsSpan().Trim('\0').IsWhiteSpace())
        {
            throw Error("The file is empty.", "Export it again.");
        }
    }

    public string Path { get; }

    public long Length { get; }

    public bool IsWorkbook { get; }

    public bool IsXml => Head.AsSpan().TrimStart().StartsWith('<');

    /// <summary>The start of a text file.</summary>
    public string Head { get; }

    public char Separator => _separator ??= IsWorkbook ? ',' : Separators.Detect(Head);

    /// <summary>The first rows that are not empty, from which formats are recognised.</summary>
    public IReadOnlyList<Row> Sample => _sample ??= ReadSample();

    public Stream OpenBytes() => _piped is null
        ? new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0, FileOptions.SequentialScan)
        : new MemoryStream(_piped, writable: false);

    public TextReader OpenText() => new StreamReader(OpenBytes(), _encoding, true, HeadBytes);

    /// <summary>Opens the rows that follow a line.</summary>
    public RowReader OpenRows(int afterLine = 0)
    {
        RowReader rows = IsWorkbook
            ? new SheetRowReader(this, _sheet ??= SheetRowReader.LargestSheet(this))
            : new TextRowReader(OpenText(), Separator, Path);
        rows.SkipTo(afterLine);
        return rows;
    }

    public BadInputException Error(string cause, string? remedy, int? line = null) => new(cause, remedy, Path, line);

    public void CheckSize(long bytes)
    {
        if (bytes > FileLimits.Bytes)
        {
            throw Error($"The file holds more than the limit of {FileLimits.Bytes >> 30} GiB.", "Split it.");
        }
    }

    private byte[] Drain(Stream pipe)
    {
        using var copy = new MemoryStream();
        var buffer = new byte[HeadBytes];
        for (int read; (read = pipe.Read(buffer)) > 0;)
        {
            CheckSize(copy.Length + read);
            copy.Write(buffer, 0, read);
        }

        return copy.ToArray();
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
