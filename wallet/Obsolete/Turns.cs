using Exchange.Wallet.Threading;

namespace Exchange.Wallet.Transactions;

[Obsolete("Wait for the semaphore and release it yourself.")]
public static class Turns
{
    public static async Task InTurnAsync(this SemaphoreSlim turn, Func<Task> work, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        using var holder = new AsyncLock.Holder(turn);
        await work();
    }
}
