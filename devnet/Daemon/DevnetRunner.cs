using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Wallet.Threading;

namespace Exchange.Devnet.Daemon;

/// <summary>
/// Plays a devnet's slots on time and carries out its commands. Both run under one lock, which is held for at most one
/// slot. A command's changes are saved before the command returns.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is only awaited holds nothing to dispose.")]
internal sealed class DevnetRunner(DevnetFolder folder, DevnetStack stack, SavedDevnet devnet, Action<string> say)
{
    /// <summary>A running clock saves at most this share of its time, and at most once a second.</summary>
    private const double SavingShare = 0.1;

    private static readonly TimeSpan s_tick = TimeSpan.FromSeconds(1);

    private readonly AsyncLock _lock = new();
    private readonly SemaphoreSlim _wake = new(0);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _slotBegan;
    private TimeSpan _nextSave;
    private TimeSpan _nextNodeCheck;
    private int _pauses;
    private bool _stopped;

    public Pace Pace => devnet.Pace;

    public int Settled { get; private set; } = stack.World.Next.Number;

    public bool IsFinished => Settled >= stack.Scenario.Calendar.Count;

    public bool IsRunning => !Pace.Paused && FatalError is null && (!IsFinished || Pace.PastEnd);

    /// <summary>Why no more slots can be played. One may be half done, so only the last save is valid.</summary>
    public string? FatalError { get; private set; }

    /// <summary>Why the last save failed, which pauses the clock. Null after a successful save.</summary>
    public string? SaveError { get; private set; }

    /// <summary>The simulation's warnings, up to the last save.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    public string EndNotice =>
        $"The scenario has ended after {Wallet.Terminal.Names.Count(stack.Scenario.Calendar.Count, "slot")}. "
        + "The devnet stays up for inspection"
        + (stack.Chain.ControlsTime ? "; step or resume with --past-end to play on." : ".");

    /// <summary>Wall-clock seconds. A chain with its own clock makes each slot wait by itself.</summary>
    private double SlotLength => stack.Chain.ControlsTime ? stack.Scenario.Calendar.SlotSeconds / Pace.Speed : 0;

    private double UntilDue => IsRunning ? _slotBegan + SlotLength - _clock.Elapsed.TotalSeconds : double.MaxValue;

    /// <summary>Makes the first save, once everything has started.</summary>
    public Task BeginAsync(int dashboardPort) => ChangeAsync(
        () => devnet = devnet with { Hosting = devnet.Hosting with { DashboardPort = dashboardPort } },
        CancellationToken.None);

    /// <summary>Plays slots as they fall due, restarts dead nodes and saves, until it is stopped.</summary>
    public async Task RunAsync()
    {
        while (!_stopped)
        {
            await _lock.RunAsync(TickAsync, CancellationToken.None);
            await _wake.WaitAsync(TimeSpan.FromSeconds(Math.Clamp(UntilDue, 0, s_tick.TotalSeconds)));
        }
    }

    /// <summary>Settles so many slots, unless the scenario ends or somebody pauses first.</summary>
    /// <returns>How many it settled.</returns>
    public async Task<int> StepAsync(int slots, bool pastEnd, CancellationToken cancellation)
    {
        if (slots < 1)
        {
            throw new BadInputException($"Cannot step {slots} slots.", "Give a number from 1.");
        }

        var (pauses, done, more) = (Volatile.Read(ref _pauses), 0, true);
        while (more)
        {
            await CommandAsync(StepOnceAsync, cancellation);
        }

        return done;

        async Task StepOnceAsync()
        {
            var atEnd = IsFinished && !pastEnd && !Pace.PastEnd;
            if (atEnd && done == 0)
            {
                throw new RefusedException(EndNotice);
            }

            more = !atEnd && pauses == Volatile.Read(ref _pauses);
            if (more)
            {
                await PlayAsync();
                _slotBegan = _clock.Elapsed.TotalSeconds;
                more = ++done < slots;
            }

            await (more && _clock.Elapsed < _nextSave ? Task.CompletedTask : SaveAsync());
        }
    }

    public Task PauseAsync(CancellationToken cancellation)
    {
        RequireOwnClock();
        Interlocked.Increment(ref _pauses);
        return ChangePaceAsync(pace => pace with { Paused = true }, cancellation);
    }

    public Task ResumeAsync(double? speed, bool pastEnd, CancellationToken cancellation)
    {
        RequireOwnClock();
        return ChangePaceAsync(
            pace => IsFinished && !pastEnd && !pace.PastEnd
                ? throw new RefusedException(EndNotice)
                : pace.At(speed ?? pace.Speed) with { PastEnd = pace.PastEnd || pastEnd },
            cancellation);
    }

    public Task SetAsync(string key, string value, CancellationToken cancellation) =>
        ChangeAsync(() => stack.World.Set(key, value), cancellation);

    public Task InjectAsync(string yaml, CancellationToken cancellation) =>
        ChangeAsync(() => stack.World.Inject(yaml), cancellation);

    /// <summary>Finishes the slot, saves and stops. After a failed save it stops only if told to anyway.</summary>
    public Task StopAsync(bool anyway)
    {
        stack.Hurry(true);
        return _lock.RunAsync(SaveAndStopAsync, CancellationToken.None);

        async Task SaveAndStopAsync()
        {
            stack.Hurry(false);
            try
            {
                await (_stopped || !CanContinue() ? Task.CompletedTask : SaveAsync());
                _stopped = true;
            }
            finally
            {
                _stopped |= anyway;
                _wake.Release();
            }
        }
    }

    private async Task TickAsync()
    {
        if (_stopped || !CanContinue())
        {
            return;
        }

        try
        {
            if (UntilDue <= 0)
            {
                // A slot that was late is not made up for, or a slow spell would end in a burst.
                _slotBegan = Math.Max(_slotBegan + SlotLength, _clock.Elapsed.TotalSeconds - Math.Min(SlotLength, 1));
                await PlayAsync();
            }

            if (_clock.Elapsed >= _nextNodeCheck)
            {
                _nextNodeCheck = _clock.Elapsed + s_tick;
                await RestartDeadAsync();
            }

            if (_clock.Elapsed >= _nextSave && await stack.HasUnsavedAsync())
            {
                await SaveAsync();
            }
        }
        catch (RefusedException)
        {
            // The cause is already in FatalError or SaveError, or else the next tick finds the chain dead.
        }
    }

    private async Task RestartDeadAsync()
    {
        foreach (var node in await stack.Market.Fleet.RestartDeadAsync(CancellationToken.None))
        {
            say($"The node of {stack.Scenario.Market.Participants[node].Name} had died, and has been started again.");
        }
    }

    private async Task PlayAsync()
    {
        var before = stack.World.Scenario;
        try
        {
            await stack.World.StepAsync(CancellationToken.None);
        }
        catch (Exception error)
        {
            var isKnown = error is RefusedException or BadInputException or IOException;
            if (CanContinue())
            {
                Fail($"Slot {Settled} failed. {(isKnown ? error.Message : error)}");
            }

            throw new RefusedException(FatalError!, error);
        }

        // A changed strategy discards what the old one had learnt, so a changed scenario is saved at once.
        _nextSave = stack.World.Scenario == before ? _nextSave : TimeSpan.Zero;
        if (++Settled == stack.Scenario.Calendar.Count && !Pace.PastEnd)
        {
            say(EndNotice);
        }
    }

    private async Task SaveAsync()
    {
        var began = _clock.Elapsed;
        try
        {
            Warnings = [.. stack.World.Summarise().Warnings.Except(stack.Scenario.Warnings)];
            await stack.SaveAsync(devnet);
            SaveError = null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or RefusedException)
        {
            if (CanContinue() && SaveError is null)
            {
                // Playing on would only add to what can be lost.
                devnet = devnet with { Pace = Pace with { Paused = stack.Chain.ControlsTime } };
                say(SaveError = $"The devnet cannot be saved, and waits for that to be put right. {error.Message}");
            }

            throw new RefusedException(FatalError ?? SaveError!, error);
        }
        finally
        {
            var rest = (_clock.Elapsed - began) / SavingShare;
            _nextSave = _clock.Elapsed + (rest > s_tick ? rest : s_tick);
        }
    }

    private bool CanContinue()
    {
        if (FatalError is null && stack.Chain is LocalChain { Exited.IsCompleted: true })
        {
            Fail("The chain's process has died.");
        }

        return FatalError is null;
    }

    private void Fail(string cause) => say(FatalError =
        $"{cause} Run {folder.Command("down")} and then {folder.Command("up")} "
        + $"to resume from slot {stack.SlotsSaved}.");

    private void RequireOwnClock()
    {
        if (!stack.Chain.ControlsTime)
        {
            throw new RefusedException("The chain of --rpc has its own clock, which the devnet cannot stop or hurry.");
        }
    }

    private Task ChangePaceAsync(Func<Pace, Pace> change, CancellationToken cancellation) => ChangeAsync(
        () =>
        {
            devnet = devnet with { Pace = change(Pace) };
            _slotBegan = _clock.Elapsed.TotalSeconds;
            _wake.Release();
        },
        cancellation);

    private Task ChangeAsync(Action change, CancellationToken cancellation) => CommandAsync(
        () =>
        {
            change();
            return SaveAsync();
        },
        cancellation);

    private Task CommandAsync(Func<Task> work, CancellationToken cancellation) => _lock.RunAsync(
        () => _stopped ? throw new RefusedException("The devnet is going down.")
            : CanContinue() ? work()
            : throw new RefusedException(FatalError!),
        cancellation);
}
