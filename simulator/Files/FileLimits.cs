namespace Exchange.Simulator.Files;

/// <summary>The largest input that the readers take. Each is far above real use.</summary>
public static class FileLimits
{
    /// <summary>Bytes of a file, and of what a workbook unpacks to.</summary>
    public const long Bytes = 1L << 30;

    /// <summary>Bytes of a file in an archive, which is held in memory.</summary>
    public const long HeldBytes = 256L << 20;

    /// <summary>Bytes of JSON, HTML or a table that must be turned round, all of which are held as cells.</summary>
    public const long DocumentBytes = 64L << 20;

    /// <summary>Cells of a table with a column for each date.</summary>
    public const int TurnedCells = 5_000_000;

    public const int ArchiveFiles = 10_000;

    /// <summary>Columns of a table in JSON or HTML.</summary>
    public const int RecordFields = 400;

    public const int RowCharacters = 1 << 20;

    public const int Columns = 16_384;

    /// <summary>Rows above the header.</summary>
    public const int PreambleRows = 200;

    /// <summary>Readings kept from one file.</summary>
    public const int Readings = 50_000_000;

    /// <summary>Nesting of XML and JSON.</summary>
    public const int Depth = 64;

    /// <summary>The size of one reading.</summary>
    public const double Value = 1e12;
}
