using System.IO.Compression;
using Exchange.Rules;

namespace Exchange.Simulator.Files;

/// <summary>
/// Opens the zip and gzip files that portals hand out, without unpacking them to disk. A zip is treated as a folder:
/// <c>usage.zip/may.csv</c> is the path of a file in it.
/// </summary>
internal static class Archives
{
    /// <summary>The paths of the data files in a zip; null for any other file, a workbook included.</summary>
    public static List<string>? Members(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return null;
        }

        using var stream = Open(path);
        if (!stream.CanSeek || stream.ReadByte() != 'P' || stream.ReadByte() != 'K' || stream.ReadByte() != 3)
        {
            return null;
        }

        return Guarded(path, () =>
        {
            using var zip = new ZipArchive(stream);
            if (zip.Entries.Count > FileLimits.ArchiveFiles)
            {
                throw new BadInputException(
                    $"The zip holds more than the limit of {FileLimits.ArchiveFiles:N0} files.", "Unpack it.", path);
            }

            CheckSize(path, zip.Entries.Sum(entry => Math.Min(entry.Length, FileLimits.Bytes + 1)));
            return zip.Entries.Any(entry => entry.FullName is "[Content_Types].xml" or "mimetype" || IsWorkbook(entry))
                ? null
                : zip.Entries.Select(NameOf).Where(IsData).Distinct().Order(StringComparer.Ordinal)
                    .Select(name => $"{path}/{name}").ToList();
        });
    }

    /// <summary>The archive that a path leads into, if it does.</summary>
    public static string? Holder(string path)
    {
        var holder = Path.GetDirectoryName(path);
        while (!string.IsNullOrEmpty(holder) && !Path.Exists(holder))
        {
            holder = Path.GetDirectoryName(holder);
        }

        return File.Exists(holder) && Members(holder) is not null ? holder : null;
    }

    public static byte[] Extract(string archive, string path) => Guarded(path, () =>
    {
        using var zip = new ZipArchive(Open(archive));
        var name = Path.GetRelativePath(archive, path).Replace('\\', '/');
        var entry = zip.Entries.FirstOrDefault(entry => NameOf(entry) == name) ?? throw new BadInputException(
            "There is no such file.", $"The archive holds {Words.List(zip.Entries.Select(NameOf))}.", path);
        using var stream = entry.IsEncrypted ? throw new InvalidDataException() : entry.Open();
        return Drain(stream, path, FileLimits.HeldBytes, entry.Length);
    });

    public static byte[] Inflate(Stream packed, string path) => Guarded(path, () =>
    {
        // A gzip ends with its size unpacked. The decompressor itself says nothing of a download that broke off.
        using var reader = new BinaryReader(packed);
        packed.Seek(-Math.Min(4, packed.Length), SeekOrigin.End);
        var stated = reader.ReadUInt32();
        packed.Position = 0;
        using var stream = new GZipStream(packed, CompressionMode.Decompress);
        var bytes = Drain(stream, path, FileLimits.HeldBytes, stated <= 1100 * packed.Length ? stated : 0);
        return bytes.Length >= stated ? bytes : throw new InvalidDataException();
    });

    /// <summary>Reads a stream to its end, whatever length it claims.</summary>
    public static byte[] Drain(Stream stream, string path, long limit, long claimed = 0)
    {
        CheckSize(path, claimed, limit);
        using var copy = new MemoryStream((int)claimed);
        var buffer = new byte[64 * 1024];
        for (int read; (read = stream.Read(buffer)) > 0;)
        {
            CheckSize(path, copy.Length + read, limit);
            copy.Write(buffer, 0, read);
        }

        return copy.Length == copy.Capacity ? copy.GetBuffer() : copy.ToArray();
    }

    public static void CheckSize(string path, long bytes, long limit = FileLimits.Bytes)
    {
        if (bytes > limit)
        {
            throw limit == FileLimits.Bytes
                ? new BadInputException($"The file holds more than the limit of {limit >> 30} GiB.", "Split it.", path)
                : new BadInputException(
                    $"The file unpacks to more than the limit of {limit >> 20} MiB.", "Unpack it first.", path);
        }
    }

    public static FileStream Open(string path)
    {
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"The file cannot be opened. {error.Message}", "Check its permissions, or where it links to.", path);
        }
    }

    private static bool IsWorkbook(ZipArchiveEntry entry) =>
        entry.FullName.StartsWith("xl/workbook.", StringComparison.OrdinalIgnoreCase);

    private static string NameOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/').TrimStart('/');

    private static bool IsData(string name) =>
        !name.EndsWith('/') && !name.Split('/').Any(FileNames.IsHidden) && FileNames.IsData(name)
        && !name.Any(char.IsControl);

    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or NotSupportedException
            or ArgumentException)
        {
            throw new BadInputException("The archive is damaged or has a password.", "Download it again.", path);
        }
    }
}
