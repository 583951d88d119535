namespace Exchange.Wallet.Threading;

/// <summary>Lets a command wait for the chain, and tells the user why.</summary>
internal static class Polling
{
    private static readonly TimeSpan s_interval = TimeSpan.FromMilliseconds(500);

    public static Task UntilAsync(Func<Task<bool>> holds, string waiting, CancellationToken cancellation) =>
        RepeatAsync(async () => await holds() ? null : waiting, cancellation);

    /// <summary>Repeats a step for as long as it names something to wait for, and prints each new reason.</summary>
    public static async Task RepeatAsync(Func<Task<string?>> step, CancellationToken cancellation)
    {
        for (string? said = null; await step() is { } reason; said = reason)
        {
            if (reason != said)
            {
                await Console.Error.WriteLineAsync(Terminal.Output.Printable(reason));
            }

            await Task.Delay(s_interval, cancellation);
        }
    }
}
