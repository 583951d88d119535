using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using Exchange.Rules;
using Google.Protobuf;
using LiteDB;

namespace Exchange.Node.Storage;

/// <summary>
/// A node's LiteDB file: what it signed and won in recent slots, the orders that it gave receipts for, offers of
/// forwards and options, and its owner's settings. Everything else is on the chain.
/// </summary>
internal sealed class NodeStore : IDisposable
{
    public const int Format = 1;

    // LiteDB keeps every page of its log in memory until a checkpoint, which adds up over thousands of nodes.
    private const int CheckpointPages = 8;
    private const string Slots = "slots";
    private const string Books = "books";
    private const string Offers = "offers";
    private const string Settings = "settings";
    private const string SealSetting = "sealed";

    private readonly Lock _lock = new();
    private readonly Func<string, Stream> _openFile;
    private readonly Action<string> _onDamage;
    private Files? _files;
    private bool _disposed;

    /// <param name="path">The data file. Its log lies beside it.</param>
    /// <param name="openFile">Opens either of them.</param>
    /// <param name="onDamage">Told where a damaged file was put, before an empty one takes its place.</param>
    public NodeStore(string path, Func<string, Stream> openFile, Action<string> onDamage)
    {
        (FilePath, _openFile, _onDamage) = (Path.GetFullPath(path), openFile, onDamage);
        Directory.CreateDirectory(Path.GetDirectoryName(FilePath)!);
        Use(database => database.UserVersion);
    }

    public string FilePath { get; }

    /// <summary>How many times the store began empty since it was opened: when new, lost or damaged.</summary>
    public int FreshStarts { get; private set; }

    /// <summary>False while the last use failed.</summary>
    public bool Healthy { get; private set; }

    /// <summary>The last slot whose book this node has closed as a clearer.</summary>
    public Slot Sealed
    {
        get => new(int.Parse(Setting(SealSetting) ?? "-1", CultureInfo.InvariantCulture));
        set => SaveSetting(SealSetting, value.ToString());
    }

    public List<SlotRecord> SlotsFrom(Slot first) =>
        Use(database => Read(database, Slots, first.Number, long.MaxValue, SlotRecord.Parser));

    public SlotRecord? SlotAt(Slot slot) =>
        Use(database => Read(database, Slots, slot.Number, slot.Number, SlotRecord.Parser)).FirstOrDefault();

    public SlotRecord? LastSlot() => Use(database =>
        database.GetCollection(Slots).FindOne(Query.All(Query.Descending)) is { } last
            ? Unpack(last, SlotRecord.Parser)
            : null);

    /// <summary>Stores all of them in one commit.</summary>
    public void Save(IReadOnlyCollection<SlotRecord> records) =>
        Use(database => database.GetCollection(Slots).Upsert(records.Select(record => Pack(record.Slot, record))));

    /// <summary>The orders that this node holds as a clearer, by slot and participant.</summary>
    public List<V1.Order> BooksFrom(Slot first) =>
        Use(database => Read(database, Books, BookKey(first.Number, 0), long.MaxValue, V1.Order.Parser));

    /// <summary>Stores all of them in one commit.</summary>
    public void AddToBooks(IReadOnlyList<V1.Order> orders) => Use(database => database.GetCollection(Books)
        .Upsert(orders.Select(order => Pack(BookKey(order.Slot, order.Participant), order))));

    public List<V1.DeskEntry> OfferEntries() =>
        Use(database => Read(database, Offers, 0, long.MaxValue, V1.DeskEntry.Parser));

    public void AddOfferEntry(long key, V1.DeskEntry entry) =>
        Use(database => database.GetCollection(Offers).Upsert(Pack(key, entry)));

    public void DropOfferEntry(long key) => Use(database => Drop(database, Offers, key, key));

    public string? Setting(string name) =>
        Use(database => database.GetCollection(Settings).FindById(name)?["value"].AsString);

    public void SaveSetting(string name, string value) =>
        Use(database => database.GetCollection(Settings)
            .Upsert(new BsonDocument { ["_id"] = name, ["value"] = value }));

    public void DropSlotsBefore(Slot slot) => Use(database => Drop(database, Slots, 0, slot.Number - 1));

    public void DropSlot(Slot slot) => Use(database => Drop(database, Slots, slot.Number, slot.Number));

    public void DropBooksBefore(Slot slot) => Use(database => Drop(database, Books, 0, BookKey(slot.Number, 0) - 1));

    public void DropBooks() => Use(database => database.GetCollection(Books).DeleteAll());

    public void Dispose()
    {
        lock (_lock)
        {
            _disposed = true;
            Close();
        }
    }

    private static long BookKey(int slot, int participant) => ((long)slot << 32) | (uint)participant;

    // LiteDB has no checksums, and a record that changed on disk must not pass for something that was signed.
    private static BsonDocument Pack(long key, IMessage record)
    {
        var bytes = new byte[sizeof(uint) + record.CalculateSize()];
        record.WriteTo(bytes.AsSpan(sizeof(uint)));
        BinaryPrimitives.WriteUInt32LittleEndian(bytes, Checksum(bytes.AsSpan(sizeof(uint))));
        return new BsonDocument { ["_id"] = key, ["record"] = bytes };
    }

    private static T Unpack<T>(BsonDocument document, MessageParser<T> parser)
        where T : IMessage<T>
    {
        var bytes = document["record"].AsBinary;
        var body = bytes.AsSpan(sizeof(uint));
        return BinaryPrimitives.ReadUInt32LittleEndian(bytes) == Checksum(body)
            ? parser.ParseFrom(body)
            : throw new InvalidDataException("A record does not match its checksum.");
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var sum = uint.MaxValue;
        foreach (var value in bytes)
        {
            sum = BitOperations.Crc32C(sum, value);
        }

        return sum;
    }

    private static List<T> Read<T>(LiteDatabase database, string name, long first, long last, MessageParser<T> parser)
        where T : IMessage<T> =>
        [.. database.GetCollection(name).Find(Keys(first, last)).Select(d => Unpack(d, parser))];

    private static int Drop(LiteDatabase database, string name, long first, long last) =>
        database.GetCollection(name).DeleteMany(Keys(first, last));

    private static BsonExpression Keys(long first, long last) =>
        BsonExpression.Create("_id BETWEEN @0 AND @1", first, last);

    private T Use<T>(Func<LiteDatabase, T> work)
    {
        lock (_lock)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            Healthy = false;
            try
            {
                var result = UseOrRebuild(work);

                // LiteDB itself flushes only at a checkpoint.
                _files?.Log?.Flush();
                Healthy = true;
                return result;
            }
            catch (IOException error)
            {
                // The engine is unusable after a failed write. The next use reopens it at the last commit.
                Close();
                throw StoreException.For(FilePath, error);
            }
        }
    }

    private T UseOrRebuild<T>(Func<LiteDatabase, T> work)
    {
        try
        {
            return Attempt(work);
        }
        catch (Exception error) when (IsDamage(error))
        {
            Close();
            _onDamage(SetAside());
            return Attempt(work);
        }
    }

    private T Attempt<T>(Func<LiteDatabase, T> work)
    {
        try
        {
            return work(Open());
        }
        finally
        {
            // A failed write outranks the result, and any error that followed from it.
            _files?.Guard.Check();
        }
    }

    // A damaged page makes LiteDB fail in any number of ways, so all but the known other causes count.
    private static bool IsDamage(Exception error) =>
        error is EndOfStreamException or InvalidProtocolBufferException
            or not (IOException or UnauthorizedAccessException or RefusedException or OutOfMemoryException);

    private LiteDatabase Open()
    {
        if (_files is { Database: { } open })
        {
            return open;
        }

        _files = new Files { Data = _openFile(FilePath) };
        _files.Log = _openFile(LogPath(FilePath));
        var database = _files.Database =
            new LiteDatabase(_files.Guard.Wrap(_files.Data), logStream: _files.Guard.Wrap(_files.Log));
        if (database.UserVersion > Format)
        {
            var found = database.UserVersion;
            Close();
            throw new StoreException($"{FilePath} has format {found}, from a later release. Upgrade this node.");
        }

        if (database.UserVersion == 0)
        {
            database.CheckpointSize = CheckpointPages;
            database.UserVersion = Format;
            FreshStarts++;
        }

        return database;
    }

    private void Close()
    {
        try
        {
            _files?.Database?.Dispose();
        }
        catch (Exception error) when (error is IOException || IsDamage(error))
        {
            // Only the closing checkpoint failed. The log still holds every commit.
        }
        finally
        {
            _files?.Data?.Dispose();
            _files?.Log?.Dispose();
            _files = null;
        }
    }

    private string SetAside()
    {
        var kept = Enumerable.Range(1, int.MaxValue - 1)
            .Select(number => Path.ChangeExtension(FilePath, $"damaged-{number}.db"))
            .First(path => !File.Exists(path));
        File.Move(FilePath, kept);
        if (File.Exists(LogPath(FilePath)))
        {
            File.Move(LogPath(FilePath), LogPath(kept), overwrite: true);
        }

        return kept;
    }

    // The name under which LiteDB's own tools look for the log.
    private static string LogPath(string path) =>
        $"{Path.ChangeExtension(path, null)}-log{Path.GetExtension(path)}";

    private sealed class Files
    {
        public WriteFailureGuard Guard { get; } = new();

        public Stream? Data { get; init; }

        public Stream? Log { get; set; }

        public LiteDatabase? Database { get; set; }
    }
}
