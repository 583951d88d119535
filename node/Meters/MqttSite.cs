using Exchange.Node.OpenAdr;
using Exchange.Node.Sites;
using Exchange.Node.Telemetry;
using Exchange.Rules;
using Microsoft.Extensions.Logging;

namespace Exchange.Node.Meters;

/// <summary>A site behind an MQTT broker: samples in, set-points out. It reconnects until it is disposed.</summary>
internal sealed class MqttSite : IAsyncDisposable
{
    private const long SaveEveryMilliseconds = 30_000;

    private static readonly TimeSpan s_tick = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan s_longestPause = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly MeterSettings _settings;
    private readonly MeterBook _book;
    private readonly string? _file;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly Task _work;
    private AdrSchedule _events = new([]);
    private DemandResponse _demand;
    private (long At, int Next, int Channels) _saved;
    private long _heard;
    private bool _isSilent;

    /// <param name="settings">The broker and the topics.</param>
    /// <param name="times">When the slots are.</param>
    /// <param name="unmetered">What a slot counts as where the meter accounts for none of it.</param>
    /// <param name="file">Where it keeps its counts between runs, if anywhere.</param>
    /// <param name="clock">Dates the samples.</param>
    /// <param name="log">Hears of faults and estimates.</param>
    public MqttSite(
        MeterSettings settings, SlotTimes times, Energy unmetered, string? file, TimeProvider clock, ILogger log)
    {
        (_settings, Times, _file, _clock, _log) = (settings, times, file, clock, log);
        _book = new MeterBook(MeterState.Load(file, times, Now, log), settings, unmetered, log);
        _heard = Now;
        _work = Task.WhenAll(Task.Run(ConnectAsync), Task.Run(KeepBookAsync), Task.Run(PollAsync));
    }

    public SlotTimes Times { get; }

    /// <summary>In Unix milliseconds.</summary>
    public long Now => _clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>How many samples it has taken since it started.</summary>
    public long Samples { get; private set; }

    private decimal SlotHours => Times.Length / 3_600_000m;

    /// <summary>Expects a slot to be like the last, within the limits that hold at its start.</summary>
    public Outlook Expect(int slot)
    {
        lock (_lock)
        {
            var kilowatts = _events.DemandAt(Times.Start(slot) / 1000).Limit(_book.Expected.KilowattHours / SlotHours);
            return new Outlook { Net = Energy.FromKilowattHours(kilowatts * SlotHours) };
        }
    }

    /// <summary>Notes a slot's position, which the devices are told when the slot begins.</summary>
    public void Dispatch(int slot, Award award)
    {
        lock (_lock)
        {
            _book.State.Positions[slot] = award.Position.WattHours;
            _saved.At = 0;
        }
    }

    /// <summary>A slot's reading; null until it is final. It is on the disk before anyone sees it.</summary>
    /// <param name="slot">Its number.</param>
    /// <param name="giveUp">Makes it final now, with what is known.</param>
    /// <exception cref="RefusedException">The file cannot be written.</exception>
    public Energy? Read(int slot, bool giveUp = false)
    {
        lock (_lock)
        {
            _book.Close(Now);
            if (giveUp)
            {
                _book.CloseThrough(slot);
            }

            SaveIfDue();
            return _book.ReadingOf(slot);
        }
    }

    /// <inheritdoc cref="MeterBook.IsEstimate"/>
    public bool IsEstimate(int slot)
    {
        lock (_lock)
        {
            return _book.IsEstimate(slot);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _work;
        _stop.Dispose();
    }

    private void Take(Source source, string topic, decimal? value)
    {
        lock (_lock)
        {
            if (value is { } number)
            {
                (_heard, _isSilent) = (Now, false);
                _book.Add(source, topic, new Sample(_heard, number));
                Samples++;
            }
        }
    }

    private async Task ConnectAsync()
    {
        var (broker, pause, lastFailure) = (_settings.Broker.ToString(), s_tick, "");
        do
        {
            await using var link = new BrokerLink(_settings, Take);
            try
            {
                await link.ConnectAsync(_stop.Token);
                _log.BrokerConnected(broker);
                (pause, lastFailure) = (s_tick, "");
                await SteerAsync(link);
            }
            catch (Exception error) when (error is RefusedException or OperationCanceledException)
            {
                if (error.Message != lastFailure && !_stop.IsCancellationRequested)
                {
                    _log.BrokerFailed(broker, error.Message);
                }

                (pause, lastFailure) = (2 * pause < s_longestPause ? 2 * pause : s_longestPause, error.Message);
            }
        }
        while (await PauseAsync(pause));
    }

    private async Task SteerAsync(BrokerLink link)
    {
        do
        {
            var point = link.IsConnected ? SetPointNow() : throw new RefusedException("The connection was lost.");
            foreach (var (topic, payload) in _settings.SetPoints)
            {
                await link.PublishAsync(topic, payload.Fill(point), _stop.Token);
            }
        }
        while (await PauseAsync(s_tick));
    }

    private SetPoint SetPointNow()
    {
        lock (_lock)
        {
            var now = Now;
            var (slot, demand) = (Times.At(now), _events.DemandAt(now / 1000));
            if (demand != _demand)
            {
                _demand = demand;
                _log.DemandChanged(demand.Shed, demand.ImportLimit, demand.ExportLimit);
            }

            var position = new Energy(_book.State.Positions.GetValueOrDefault(slot));
            var until = DateTimeOffset.FromUnixTimeMilliseconds(Times.End(slot));
            return new SetPoint(until, position, demand.Limit(position.KilowattHours / SlotHours), demand);
        }
    }

    private async Task KeepBookAsync()
    {
        var (running, lastFailure) = (true, "");
        while (running)
        {
            running = await PauseAsync(5 * s_tick);
            lock (_lock)
            {
                if (!_isSilent && Now - _heard > 2 * _settings.Stale.TotalMilliseconds)
                {
                    _isSilent = true;
                    _log.MeterSilent((Now - _heard) / 1000);
                }

                try
                {
                    _book.Close(Now);
                    _saved.At = running ? _saved.At : 0;
                    SaveIfDue();
                    lastFailure = "";
                }
                catch (RefusedException error)
                {
                    if (error.Message != lastFailure)
                    {
                        _log.DutyFailed("Saving the meter's counts", lastFailure = error.Message);
                    }
                }
            }
        }
    }

    private void SaveIfDue()
    {
        var state = _book.State;
        if ((_saved.Next, _saved.Channels) == (state.Next, state.Channels.Count)
            && Now - _saved.At < SaveEveryMilliseconds)
        {
            return;
        }

        foreach (var past in state.Positions.Keys.Where(slot => slot < Times.At(Now)).ToList())
        {
            state.Positions.Remove(past);
        }

        state.Save(_file);
        _saved = (Now, state.Next, state.Channels.Count);
    }

    private async Task PollAsync()
    {
        if (_settings.OpenAdr is { } source)
        {
            await source.FollowAsync(
                _settings.PollEvery,
                events =>
                {
                    Volatile.Write(ref _events, events);
                    return Task.CompletedTask;
                },
                _log.EventsFailed,
                _stop.Token);
        }
    }

    /// <returns>False once it is time to stop.</returns>
    private async Task<bool> PauseAsync(TimeSpan time)
    {
        await Task.Delay(time, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return !_stop.IsCancellationRequested;
    }
}
