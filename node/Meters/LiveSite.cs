using Exchange.Node.Sites;
using Exchange.Rules;
using Microsoft.Extensions.Logging;

namespace Exchange.Node.Meters;

/// <summary>
/// A real site for a caller that plays one slot after another, as a scenario does. Its clock starts with the first
/// slot. A caller that falls behind goes on in the present, and its next reading holds the energy of the pause too.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LiveSite : IAsyncDisposable
{
    private static readonly TimeSpan s_poll = TimeSpan.FromMilliseconds(50);

    private readonly MeterSettings _settings;
    private readonly long _length;
    private readonly ILogger _log;
    private MqttSite? _site;
    private int _unread;
    private int _current;

    /// <summary>Reads the settings, and connects to nothing yet.</summary>
    /// <param name="file">A node's file, or one that holds only its <c>site</c>.</param>
    /// <param name="slotSeconds">A slot's length.</param>
    /// <param name="log">Hears of faults and estimates.</param>
    /// <exception cref="BadInputException">The file cannot be used.</exception>
    public LiveSite(string file, int slotSeconds, ILogger log) =>
        (_settings, _length, _log) = (MeterConfig.Load(file), slotSeconds * 1000L, log);

    /// <summary>While it is set, a slot ends at once with what the meter has said, so the caller can stop.</summary>
    public bool IsHurried { get; set; }

    /// <summary>Whether anything in the last reading was guessed.</summary>
    internal bool WasEstimated { get; private set; }

    private MqttSite Site => _site ?? throw new InvalidOperationException("No slot has begun.");

    /// <summary>Begins the next slot, and says what the site expects of it.</summary>
    public Outlook Begin()
    {
        if (_site is null)
        {
            // One reading of the calendar and a stopwatch from there, so that setting the clock moves no slot.
            var began = TimeProvider.System.GetUtcNow().ToUnixTimeSeconds();
            var clock = new ChainClock(() => began, TimeProvider.System);
            _site = new MqttSite(_settings, new(began * 1000, _length), Energy.Zero, file: null, clock, _log);
        }

        _current = Math.Max(_unread, Site.Times.At(Site.Now));
        return Site.Expect(_current);
    }

    /// <summary>Publishes the set-point, and waits for the slot's end and the meter's word.</summary>
    public async Task<Energy> DeliverAsync(Award award, CancellationToken cancellation)
    {
        Site.Dispatch(_current, award);
        var limit = Site.Times.End(_current) + (2 * _settings.Stale.TotalMilliseconds);
        while (Site.Read(_current, giveUp: IsHurried || Site.Now > limit) is null)
        {
            await Task.Delay(s_poll, cancellation);
        }

        var net = Energy.Zero;
        WasEstimated = false;
        for (; _unread <= _current; _unread++)
        {
            net += Site.Read(_unread)!.Value;
            WasEstimated |= Site.IsEstimate(_unread);
        }

        return net;
    }

    public ValueTask DisposeAsync() => _site?.DisposeAsync() ?? ValueTask.CompletedTask;
}
