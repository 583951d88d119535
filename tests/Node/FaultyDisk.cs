using Exchange.Node.Storage;

namespace Exchange.Tests.Node;

/// <summary>Real files that take only so many more writes, as when the disk fills or the process is killed.</summary>
internal sealed class FaultyDisk
{
    private const int NoSpace = 28;

    public int WritesLeft { get; set; } = int.MaxValue;

    public int UnflushedWrites { get; private set; }

    /// <summary>Whether the log was ever emptied while the data file had writes that a power cut would lose.</summary>
    public bool DroppedLogEarly { get; private set; }

    public Stream Open(string path) => new FaultyFile(path, this);

    private sealed class FaultyFile(string path, FaultyDisk disk) : StoreFile(path, durable: false)
    {
        private int _unflushed;

        public override void Write(byte[] buffer, int offset, int count)
        {
            if (disk.WritesLeft == 0 && Position == Length)
            {
                // A disk fills in the middle of a page.
                base.Write(buffer, offset, count / 2);
            }

            Spend();
            base.Write(buffer, offset, count);
            _unflushed++;
            disk.UnflushedWrites++;
        }

        public override void SetLength(long value)
        {
            Spend();
            disk.DroppedLogEarly |= value == 0 && disk.UnflushedWrites > _unflushed;
            base.SetLength(value);
        }

        public override void Flush(bool flushToDisk)
        {
            base.Flush(flushToDisk);
            disk.UnflushedWrites -= _unflushed;
            _unflushed = 0;
        }

        private void Spend()
        {
            if (disk.WritesLeft == 0)
            {
                throw new IOException("No space left on device", NoSpace);
            }

            disk.WritesLeft--;
        }
    }
}
