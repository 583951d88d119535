namespace Exchange.Node.Storage;

/// <summary>
/// One of a database's two files, locked against other processes. A durable one syncs at every flush.
/// </summary>
internal class StoreFile(string path, bool durable) : FileStream(path, Options())
{
    private bool _written;

    public override void Write(byte[] buffer, int offset, int count)
    {
        _written = true;
        base.Write(buffer, offset, count);
    }

    public override void Flush() => Flush(flushToDisk: true);

    public override void Flush(bool flushToDisk)
    {
        base.Flush(durable && _written);
        _written = false;
    }

    private static FileStreamOptions Options()
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return options;
    }
}
