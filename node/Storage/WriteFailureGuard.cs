namespace Exchange.Node.Storage;

/// <summary>
/// Keeps a failed write from LiteDB, which would leave a transaction whose finalizer throws and so ends the process.
/// From the first failure on, nothing reaches either file. That is what a crash does, and the log survives crashes.
/// </summary>
internal sealed class WriteFailureGuard
{
    private IOException? _failure;

    /// <summary>A stream whose writes go through this guard.</summary>
    public Stream Wrap(Stream file) => new Guarded(file, this);

    /// <exception cref="IOException">A write has failed, so whatever LiteDB did since then is void.</exception>
    public void Check()
    {
        if (_failure is not null)
        {
            throw _failure;
        }
    }

    private void Try(Action write)
    {
        try
        {
            if (_failure is null)
            {
                write();
            }
        }
        catch (IOException error)
        {
            _failure = error;
        }
    }

    private sealed class Guarded(Stream file, WriteFailureGuard guard) : Stream
    {
        public override bool CanRead => file.CanRead;

        public override bool CanSeek => file.CanSeek;

        public override bool CanWrite => file.CanWrite;

        public override long Length => file.Length;

        public override long Position
        {
            get => file.Position;
            set => file.Position = value;
        }

        public override int Read(byte[] buffer, int offset, int count) => file.Read(buffer, offset, count);

        public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

        public override void Write(byte[] buffer, int offset, int count) =>
            guard.Try(() => file.Write(buffer, offset, count));

        public override void SetLength(long value) => guard.Try(() => file.SetLength(value));

        public override void Flush() => guard.Try(file.Flush);
    }
}
