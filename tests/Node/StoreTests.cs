using System.Runtime.ExceptionServices;
using Exchange.Node.Storage;
using Exchange.Rules;
using Exchange.Tests.Support;
using LiteDB;

namespace Exchange.Tests.Node;

public sealed class StoreTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<string> _setAside = [];

    private string Path => _scratch.PathOf("node.db");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Every_commit_survives_a_kill_at_any_write()
    {
        for (var writes = 0; writes < 70; writes++)
        {
            var disk = new FaultyDisk();
            var path = _scratch.PathOf($"killed-{writes}.db");
            var acknowledged = 0;
            using (var store = new NodeStore(path, disk.Open, _setAside.Add))
            {
                disk.WritesLeft = writes;
                Assert.Throws<StoreException>(void () =>
                {
                    for (; ; acknowledged++)
                    {
                        store.Save([Record(acknowledged)]);
                    }
                });
            }

            using var restarted = Open(path);
            Assert.InRange(restarted.SlotsFrom(default).Count, acknowledged, acknowledged + 1);
        }

        // A transaction that a failed write had left open would now end the process.
        GC.Collect();
        GC.WaitForPendingFinalizers();
        Assert.Empty(_setAside);
    }

    [Fact]
    public void Commit_is_flushed_before_it_returns()
    {
        var disk = new FaultyDisk();
        using var store = new NodeStore(Path, disk.Open, _setAside.Add);

        for (var slot = 0; slot < 10; slot++)
        {
            store.AddToBooks([new() { Slot = slot }]);
            Assert.Equal(0, disk.UnflushedWrites);
        }

        Assert.False(disk.DroppedLogEarly);
    }

    [Fact]
    public void Full_disk_is_named_and_the_store_works_again_once_there_is_room()
    {
        var disk = new FaultyDisk();
        using var store = new NodeStore(Path, disk.Open, _setAside.Add);
        store.Save([Record(0)]);

        disk.WritesLeft = 0;
        var error = Assert.Throws<StoreException>(() => store.Save([Record(1)]));
        Assert.Contains("is full", error.Message);
        Assert.False(store.Healthy);

        disk.WritesLeft = int.MaxValue;
        store.Save([Record(2)]);
        Assert.Equal([0, 2], store.SlotsFrom(default).Select(record => record.Slot));
        Assert.True(store.Healthy);
    }

    /// <summary>LiteDB's clean-up after such a write throws, and throws again on the finalizer's thread.</summary>
    [Fact]
    public void Failed_write_leaves_nothing_that_would_end_the_process_later()
    {
        var (thread, failedCleanUps) = (Environment.CurrentManagedThreadId, 0);
        AppDomain.CurrentDomain.FirstChanceException += Count;
        for (var writes = 0; writes < 30; writes++)
        {
            var disk = new FaultyDisk();
            using var store = new NodeStore(_scratch.PathOf($"full-{writes}.db"), disk.Open, _setAside.Add);
            disk.WritesLeft = writes;
            Assert.Throws<StoreException>(() => Enumerable.Range(0, 99).ToList().ForEach(n => store.Save([Record(n)])));
        }

        AppDomain.CurrentDomain.FirstChanceException -= Count;
        Assert.Equal(0, failedCleanUps);

        void Count(object? sender, FirstChanceExceptionEventArgs thrown) => failedCleanUps +=
            Environment.CurrentManagedThreadId == thread && thrown.Exception.Message.Contains("discarded page") ? 1 : 0;
    }

    [Theory]
    [InlineData(0)]
    [InlineData(8192)]
    public void Damaged_file_is_kept_and_an_empty_one_takes_its_place(int offset)
    {
        using (var store = Open(Path))
        {
            store.Save([Record(0)]);
        }

        var bytes = File.ReadAllBytes(Path);
        new Random(1).NextBytes(bytes.AsSpan(offset));
        File.WriteAllBytes(Path, bytes);

        using var reopened = Open(Path);
        Assert.Empty(reopened.SlotsFrom(default));
        Assert.Equal(1, reopened.FreshStarts);
        Assert.Equal(bytes[8192..], File.ReadAllBytes(Assert.Single(_setAside))[8192..]);
    }

    [Fact]
    public void Record_with_one_changed_byte_counts_as_damage()
    {
        using (var store = Open(Path))
        {
            store.Save([new SlotRecord { Award = new() { Paid = "123456789" } }]);
        }

        var bytes = File.ReadAllBytes(Path);
        bytes[bytes.AsSpan().IndexOf("123456789"u8)] = (byte)'9';
        File.WriteAllBytes(Path, bytes);

        using var reopened = Open(Path);
        Assert.Empty(reopened.SlotsFrom(default));
        Assert.Single(_setAside);
    }

    [Fact]
    public void Second_node_cannot_open_the_same_file()
    {
        using var store = Open(Path);

        Assert.Matches("^Another node is using .*node.db", Assert.Throws<StoreException>(() => Open(Path)).Message);
        Assert.Empty(_setAside);
    }

    [Fact]
    public void File_of_format_1_still_opens()
    {
        File.Copy(System.IO.Path.Combine(Checkout.Root, "tests", "Node", "Samples", "format-1.db"), Path);

        using var store = Open(Path);

        var record = Assert.Single(store.SlotsFrom(default));
        Assert.Equal(("-380000000", -2000), (record.Award.Paid, record.Reading.Net));
        Assert.Equal((3, new Slot(0)), (store.BooksFrom(default).Count, store.Sealed));
    }

    [Fact]
    public void File_of_a_later_release_is_refused_and_left_alone()
    {
        using (var later = new LiteDatabase(Path))
        {
            later.UserVersion = NodeStore.Format + 1;
        }

        Assert.Contains("later release", Assert.Throws<StoreException>(() => Open(Path)).Message);
        Assert.Empty(_setAside);
    }

    [Fact]
    public void Pruning_keeps_the_file_from_growing()
    {
        using var store = Open(Path);
        for (var slot = 0; slot < 600; slot++)
        {
            store.Save([new SlotRecord { Slot = slot, Award = new() { Paid = new string('1', 500) } }]);
            if (slot % 20 == 0)
            {
                store.DropSlotsBefore(new Slot(slot - 20));
            }
        }

        Assert.Equal(560, store.SlotsFrom(default)[0].Slot);
        Assert.InRange(new FileInfo(Path).Length, 1, 128 * 1024);
    }

    private static SlotRecord Record(int slot) => new() { Slot = slot, Order = new() { Slot = slot } };

    private NodeStore Open(string path) => new(path, file => new StoreFile(file, durable: false), _setAside.Add);
}
