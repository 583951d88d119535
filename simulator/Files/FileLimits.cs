namespace Exchange.Simulator.Files;

/// <summary>The largest input that the readers take. Each is far above real use.</summary>
public static class FileLimits
{
    /// <summary>Bytes of a file, and of what a workbook unpacks to.</summary>
    public const long Bytes = 1L << 30;

    public const int RowCharacters = 1 << 20;

    public const int Columns = 16_384;

    /// <summary>Rows above the header.</summary>
    public const int PreambleRows = 200;

    /// <summary>Readings kept from one file.</summary>
    public const int Readings = 50_000_000;

    public const int XmlDepth = 64;

    /// <summary>The size of one reading.</summary>
    public const double Value = 1e12;
}
