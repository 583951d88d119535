using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Exchange.Simulator.Loop;

/// <summary>
/// Shares work on participants between the loop's thread and pool threads, without allocating. Whoever is free takes
/// the next batch, so the loop never waits for a helper that has not started, as on a busy machine.
/// </summary>
internal sealed class BatchRunner(int participants, int threads) : IThreadPoolWorkItem
{
    private const int BatchSize = 64;
    private const int BatchesWorthAThread = 2;

    // Waking a thread costs more than a slot's work, so a helper waits this long for the next job.
    private static readonly long s_patience = Stopwatch.Frequency / 4000;

    private readonly int _batches = (participants + BatchSize - 1) / BatchSize;
    private readonly int _mostHelpers = Math.Min(threads, participants / (BatchSize * BatchesWorthAThread)) - 1;
    private Action<int, int>? _job;
    private int _unclaimed;
    private int _unfinished;
    private int _helpers;
    private ExceptionDispatchInfo? _failure;

    /// <summary>Runs a job, which is given ranges of participants from a first up to an end, over everyone.</summary>
    public void Run(Action<int, int> job)
    {
        Start(job);
        Finish();
    }

    /// <summary>Lets helpers begin a job while the caller does something else.</summary>
    public void Start(Action<int, int> job)
    {
        Finish();
        _job = job;
        _unfinished = _batches;
        Volatile.Write(ref _unclaimed, _batches);
        while (Volatile.Read(ref _helpers) < _mostHelpers)
        {
            Interlocked.Increment(ref _helpers);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }
    }

    /// <summary>Does what is left of the started job, and waits for the batches that helpers hold.</summary>
    public void Finish()
    {
        while (TryBatch())
        {
        }

        SpinWait wait = default;
        while (Volatile.Read(ref _unfinished) > 0)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        Interlocked.Exchange(ref _failure, null)?.Throw();
    }

    void IThreadPoolWorkItem.Execute()
    {
        var idleSince = Stopwatch.GetTimestamp();
        while (Stopwatch.GetTimestamp() - idleSince < s_patience)
        {
            while (TryBatch())
            {
                idleSince = Stopwatch.GetTimestamp();
            }

            Thread.SpinWait(8);
        }

        Interlocked.Decrement(ref _helpers);
    }

    private bool TryBatch()
    {
        if (Volatile.Read(ref _unclaimed) <= 0)
        {
            return false;
        }

        var batch = Interlocked.Decrement(ref _unclaimed);
        if (batch < 0)
        {
            return false;
        }

        try
        {
            _job!(batch * BatchSize, Math.Min((batch + 1) * BatchSize, participants));
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }

        Interlocked.Decrement(ref _unfinished);
        return true;
    }
}
