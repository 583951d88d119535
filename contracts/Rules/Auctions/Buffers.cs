namespace Exchange.Rules;

internal static class Buffers
{
    /// <summary>The first items of a reused array, with unknown contents. It grows ahead of need, so seldom.</summary>
    public static Span<T> Take<T>(ref T[] buffer, int count)
    {
        if (buffer.Length < count)
        {
            buffer = new T[Math.Max(count, 2 * buffer.Length)];
        }

        return buffer.AsSpan(0, count);
    }
}
