using System.Diagnostics.CodeAnalysis;

namespace Exchange.Wallet.Threading;

/// <summary>A lock that can be held across an <c>await</c>. It is not reentrant.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is only awaited holds nothing to dispose.")]
internal sealed class AsyncLock
{
    private readonly SemaphoreSlim _semaphore = new(1);

    /// <summary>Waits for the lock. Disposing of the result releases it.</summary>
    public async ValueTask<Holder> EnterAsync(CancellationToken cancellation)
    {
        await _semaphore.WaitAsync(cancellation);
        return new Holder(_semaphore);
    }

    /// <summary>Waits for the lock, and holds it until the work has ended.</summary>
    public async Task RunAsync(Func<Task> work, CancellationToken cancellation)
    {
        using var holder = await EnterAsync(cancellation);
        await work();
    }

    public readonly struct Holder(SemaphoreSlim semaphore) : IDisposable
    {
        public void Dispose() => semaphore.Release();
    }
}
