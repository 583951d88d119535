using System.Buffers.Binary;
using System.Text;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>
/// A file of a chain's old logs with their call data, so that a local chain can drop them from memory. It is a run of
/// pages, each with its length, format and checksum. One process appends, and any number may read meanwhile.
/// </summary>
public sealed class LogArchive(string file)
{
    private const int Format = 1;
    private const int HeaderSize = (2 * sizeof(int)) + Hash.Size;

    /// <summary>
    /// Stands in a page for the number of logs if the chain had dropped them before they were copied.
    /// </summary>
    private const int Lost = -1;

    public string File { get; } = file;

    /// <summary>Adds the logs of all blocks after the last page's, and returns the file's length.</summary>
    /// <param name="lastBlock">The last of those blocks.</param>
    /// <param name="logs">Their logs with call data; null if they are lost.</param>
    /// <param name="at">The length after the last page. Whatever a failed write left beyond it is replaced.</param>
    public long Append(long lastBlock, IReadOnlyList<Log>? logs, long at)
    {
        using var page = new MemoryStream();
        using var writer = new BinaryWriter(page, Encoding.UTF8, leaveOpen: true);
        writer.Write(lastBlock);
        writer.Write(logs?.Count ?? Lost);
        Hash? previous = null;
        foreach (var log in logs ?? [])
        {
            Write(writer, log, withTransaction: log.Transaction != previous);
            previous = log.Transaction;
        }

        var body = page.ToArray();
        var header = new byte[HeaderSize];
        BinaryPrimitives.WriteInt32LittleEndian(header, Format);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(sizeof(int)), body.Length);
        Hash.Keccak(body).CopyTo(header.AsSpan(2 * sizeof(int)));
        Directory.CreateDirectory(Path.GetDirectoryName(File)!);
        using var stream = new FileStream(File, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        stream.SetLength(at);
        stream.Position = at;
        stream.Write([.. header, .. body]);
        stream.Flush(flushToDisk: true);
        return stream.Position;
    }

    /// <summary>The whole pages, oldest first, each with the last block that it covers.</summary>
    public IEnumerable<(long LastBlock, List<Log> Logs)> Pages()
    {
        if (!System.IO.File.Exists(File))
        {
            yield break;
        }

        using var stream = new FileStream(File, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var header = new byte[HeaderSize];
        while (stream.ReadAtLeast(header, HeaderSize, throwOnEndOfStream: false) == HeaderSize)
        {
            var length = BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(sizeof(int)));
            if (BinaryPrimitives.ReadInt32LittleEndian(header) != Format || length < 0)
            {
                throw Damaged();
            }

            if (length > stream.Length - stream.Position)
            {
                // This page is still being written, and the chain still has its blocks.
                yield break;
            }

            var body = new byte[length];
            stream.ReadExactly(body);
            yield return Hash.Keccak(body) == new Hash(header.AsSpan(2 * sizeof(int)))
                ? ReadPage(body)
                : throw Damaged();
        }
    }

    /// <summary>Says that the file is not as it was written.</summary>
    public BadInputException Damaged() =>
        new("The chain's old logs are damaged or missing.", "Restore the whole folder from a backup.", File);

    private static void Write(BinaryWriter writer, Log log, bool withTransaction)
    {
        writer.Write(withTransaction);
        if (withTransaction)
        {
            writer.Write(log.Block);
            writer.Write(log.Transaction.ToArray());
            WriteBytes(writer, log.CallData ?? []);
        }

        writer.Write(log.Index);
        writer.Write(log.Address.ToArray());
        WriteBytes(writer, [.. log.Topics.SelectMany(topic => topic.ToArray())]);
        WriteBytes(writer, log.Data);
    }

    private (long LastBlock, List<Log> Logs) ReadPage(byte[] body)
    {
        using var reader = new BinaryReader(new MemoryStream(body));
        var (lastBlock, count) = (reader.ReadInt64(), reader.ReadInt32());
        if (count == Lost)
        {
            throw new RefusedException(
                $"{File} has a gap: the chain dropped blocks up to {lastBlock} before they were copied.");
        }

        List<Log> logs = new(count);
        (long Block, Hash Hash, byte[] Data) transaction = default;
        while (logs.Count < count)
        {
            if (reader.ReadBoolean())
            {
                transaction = (reader.ReadInt64(), new Hash(reader.ReadBytes(Hash.Size)), ReadBytes(reader));
            }

            var (index, address) = (reader.ReadInt32(), new Address(reader.ReadBytes(Address.Size)));
            Hash[] topics = [.. ReadBytes(reader).Chunk(Hash.Size).Select(topic => new Hash(topic))];
            logs.Add(new Log(address, topics, ReadBytes(reader), transaction.Block, transaction.Hash, index)
            {
                CallData = transaction.Data,
            });
        }

        return (lastBlock, logs);
    }

    private static void WriteBytes(BinaryWriter writer, byte[] bytes)
    {
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    private static byte[] ReadBytes(BinaryReader reader) => reader.ReadBytes(reader.ReadInt32());
}
