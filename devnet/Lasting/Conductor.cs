using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Wallet.Transactions;

namespace Exchange.Devnet.Lasting;

/// <summary>
/// The one owner of a running devnet's state. The clock and every command take turns, and a turn is at most one slot.
/// What a command has changed is saved before it returns.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is only awaited holds nothing to dispose.")]
internal sealed class Conductor(DevnetFolder folder, Stage stage, SavedDevnet devnet, Action<string> say)
{
    /// <summary>A running clock saves at most this share of its time, and at most once a second.</summary>
    private const double SavingShare = 0.1;

    private static readonly TimeSpan s_tick = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly SemaphoreSlim _wake = new(0);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _slotBegan;
    private TimeSpan _nextSave;
    private TimeSpan _nextRound;
    private int _pauses;
    private bool _stopped;

    public Pace Pace => devnet.Pace;

    public int Settled { get; private set; } = stage.World.Next.Number;

    public bool IsFinished => Settled >= stage.Scenario.Calendar.Count;

    public bool IsRunning => !Pace.Paused && Trouble is null && (!IsFinished || Pace.PastEnd);

    /// <summary>Why it can play no more slots. Part of one may have happened, so only the last save is sound.</summary>
    public string? Trouble { get; private set; }

    /// <summary>Why the clock paused itself, until a save succeeds.</summary>
    public string? Hindrance { get; private set; }

    /// <summary>What the world has had to warn of, up to the last save.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    public string Ending =>
        $"The scenario has ended after {Wallet.Terminal.Names.Count(stage.Scenario.Calendar.Count, "slot")}. "
        + "The devnet stays up for inspection"
        + (stage.Chain.ControlsTime ? "; step or resume with --past-end to play on." : ".");

    /// <summary>Wall-clock seconds. A chain with its own clock makes each slot wait by itself.</summary>
    private double SlotLength => stage.Chain.ControlsTime ? stage.Scenario.Calendar.SlotSeconds / Pace.Speed : 0;

    private double UntilDue => IsRunning ? _slotBegan + SlotLength - _clock.Elapsed.TotalSeconds : double.MaxValue;

    /// <summary>Saves the devnet as it has come up.</summary>
    public Task BeginAsync(int dashboardPort) => ChangeAsync(
        () => devnet = devnet with { Hosting = devnet.Hosting with { DashboardPort = dashboardPort } },
        CancellationToken.None);

    /// <summary>Plays slots as they fall due and looks after the devnet between them, until it is stopped.</summary>
    public async Task RunAsync()
    {
        while (!_stopped)
        {
            await _turn.InTurnAsync(TickAsync, CancellationToken.None);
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
                throw new RefusedException(Ending);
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
                ? throw new RefusedException(Ending)
                : pace.At(speed ?? pace.Speed) with { PastEnd = pace.PastEnd || pastEnd },
            cancellation);
    }

    public Task SetAsync(string key, string value, CancellationToken cancellation) =>
        ChangeAsync(() => stage.World.Set(key, value), cancellation);

    public Task InjectAsync(string yaml, CancellationToken cancellation) =>
        ChangeAsync(() => stage.World.Inject(yaml), cancellation);

    /// <summary>Lets the slot in hand finish, and saves. If that fails, it goes on unless it must stop.</summary>
    public Task StopAsync(bool anyway)
    {
        stage.Hurry(true);
        return _turn.InTurnAsync(SaveAndStopAsync, CancellationToken.None);

        async Task SaveAndStopAsync()
        {
            stage.Hurry(false);
            try
            {
                await (_stopped || !IsSound() ? Task.CompletedTask : SaveAsync());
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
        if (_stopped || !IsSound())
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

            if (_clock.Elapsed >= _nextRound)
            {
                _nextRound = _clock.Elapsed + s_tick;
                await RestartDeadAsync();
            }

            if (_clock.Elapsed >= _nextSave && await stage.HasUnsavedAsync())
            {
                await SaveAsync();
            }
        }
        catch (RefusedException)
        {
            // It is kept as the trouble or the hindrance, or the next tick finds the chain dead.
        }
    }

    private async Task RestartDeadAsync()
    {
        foreach (var node in await stage.Market.Fleet.RestartDeadAsync(CancellationToken.None))
        {
            say($"The node of {stage.Scenario.Market.Participants[node].Name} had died, and has been started again.");
        }
    }

    private async Task PlayAsync()
    {
        var before = stage.World.Scenario;
        try
        {
            await stage.World.StepAsync(CancellationToken.None);
        }
        catch (Exception error)
        {
            var isKnown = error is RefusedException or BadInputException or IOException;
            if (IsSound())
            {
                Fail($"Slot {Settled} failed. {(isKnown ? error.Message : error)}");
            }

            throw new RefusedException(Trouble!, error);
        }

        // A node cannot go back to what an earlier strategy had learnt, so a change is saved at once.
        _nextSave = stage.World.Scenario == before ? _nextSave : TimeSpan.Zero;
        if (++Settled == stage.Scenario.Calendar.Count && !Pace.PastEnd)
        {
            say(Ending);
        }
    }

    private async Task SaveAsync()
    {
        var began = _clock.Elapsed;
        try
        {
            Warnings = [.. stage.World.Summarise().Warnings.Except(stage.Scenario.Warnings)];
            await stage.SaveAsync(devnet);
            Hindrance = null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or RefusedException)
        {
            if (IsSound() && Hindrance is null)
            {
                // Playing on would only add to what can be lost.
                devnet = devnet with { Pace = Pace with { Paused = stage.Chain.ControlsTime } };
                say(Hindrance = $"The devnet cannot be saved, and waits for that to be put right. {error.Message}");
            }

            throw new RefusedException(Trouble ?? Hindrance!, error);
        }
        finally
        {
            var rest = (_clock.Elapsed - began) / SavingShare;
            _nextSave = _clock.Elapsed + (rest > s_tick ? rest : s_tick);
        }
    }

    private bool IsSound()
    {
        if (Trouble is null && stage.Chain is LocalChain { Exited.IsCompleted: true })
        {
            Fail("The chain's process has died.");
        }

        return Trouble is null;
    }

    private void Fail(string cause) => say(Trouble =
        $"{cause} Run {folder.Command("down")} and then {folder.Command("up")} "
        + $"to resume from slot {stage.SlotsSaved}.");

    private void RequireOwnClock()
    {
        if (!stage.Chain.ControlsTime)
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

    private Task CommandAsync(Func<Task> work, CancellationToken cancellation) => _turn.InTurnAsync(
        () => _stopped ? throw new RefusedException("The devnet is going down.")
            : IsSound() ? work()
            : throw new RefusedException(Trouble!),
        cancellation);
}
