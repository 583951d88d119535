using Exchange.Wallet.Terminal;
using Spectre.Console;

namespace Exchange.Simulator.Commands;

/// <summary>Shows how far long work has come, on standard error and only in a terminal.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ProgressBar
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan s_refresh = TimeSpan.FromMilliseconds(100);

    /// <summary>Waits for the work, which counts up to <paramref name="total"/>. Quick work shows no bar.</summary>
    public static async Task FollowAsync(Task work, string label, int total, Func<int> done)
    {
        if (!Console.IsErrorRedirected && await Task.WhenAny(work, Task.Delay(s_patience)) != work)
        {
            await Output.Progress.Progress()
                .AutoClear(true)
                .Columns(
                    new TaskDescriptionColumn(),
                    new ProgressBarColumn(),
                    new PercentageColumn(),
                    new RemainingTimeColumn())
                .StartAsync(async display =>
                {
                    var bar = display.AddTask(label, maxValue: total);
                    while (await Task.WhenAny(work, Task.Delay(s_refresh)) != work)
                    {
                        bar.Value = done();
                    }
                });
        }

        await work;
    }
}
