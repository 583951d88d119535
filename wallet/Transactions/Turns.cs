namespace Exchange.Wallet.Transactions;

/// <summary>A lock for work that awaits.</summary>
public static class Turns
{
    /// <summary>Waits for the semaphore, and holds it until the work has ended.</summary>
    public static async Task InTurnAsync(this SemaphoreSlim turn, Func<Task> work, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            await work();
        }
        finally
        {
            turn.Release();
        }
    }
}
