using Exchange.Node.Meters;
using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Terminal;
using Microsoft.Extensions.Logging;

namespace Exchange.Simulator.Loop;

/// <summary>A scenario's participants that are real sites behind MQTT. With one, a slot takes its real time.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class RealSites : IAsyncDisposable
{
    private readonly Dictionary<int, Metered> _sites;

    private RealSites(Dictionary<int, Metered> sites) => _sites = sites;

    public static Key<string> Site { get; } = Key.Optional(
        "site",
        Kind.File,
        "Makes it a real site, in real time: a YAML file with its MQTT broker and topics. Only for run and devnet up.");

    /// <summary>For <see cref="SimulationOptions.RealSites"/>.</summary>
    public IReadOnlyDictionary<int, IRealSite> ByParticipant =>
        _sites.ToDictionary(pair => pair.Key, IRealSite (pair) => pair.Value);

    /// <summary>Reads the sites' files. Each connects when its first slot begins.</summary>
    /// <exception cref="BadInputException">A file cannot be used, or two participants share one.</exception>
    public static RealSites Start(Scenario scenario)
    {
        if (In(scenario).FirstOrDefault(IsSimulatedToo) is { } both)
        {
            throw both.Settings.Error(Site, "A real site has no devices or meter file.", "Remove those, or 'site'.");
        }

        HashSet<string> files = [];
        return new(In(scenario).ToDictionary(each => each.Number, each => files.Add(each.Get(Site))
            ? new Metered(new LiveSite(each.Get(Site), scenario.Calendar.SlotSeconds, new Warner(each.Name)))
            : throw each.Settings.Error(
                Site, "Two participants would be billed for one meter.", "Give each its own file, and no 'count'.")));
    }

    /// <inheritdoc cref="LiveSite.IsHurried"/>
    public void Hurry(bool hurried)
    {
        foreach (var site in _sites.Values)
        {
            site.Live.IsHurried = hurried;
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var site in _sites.Values)
        {
            await site.Live.DisposeAsync();
        }
    }

    /// <summary>Refuses to simulate what the scenario says is real.</summary>
    internal static void Require(Scenario scenario, IReadOnlyDictionary<int, IRealSite> given)
    {
        if (In(scenario).FirstOrDefault(each => !given.ContainsKey(each.Number)) is { } real)
        {
            throw real.Settings.Error(
                Site,
                "A real site trades in real time, so it cannot be simulated.",
                "Use `exchange run` or `exchange devnet up`, or replace 'site' with devices or a meter file.");
        }
    }

    private static bool IsSimulatedToo(ParticipantSettings participant) =>
        participant.Settings.Has(Devices.DeviceTypes.Key) || participant.Settings.Has(ParticipantKeys.Meter);

    private static IEnumerable<ParticipantSettings> In(Scenario scenario) =>
        scenario.Participants.Where(each => each.Settings.Has(Site));

    private sealed record Metered(LiveSite Live) : IRealSite
    {
        bool IRealSite.WasEstimated => Live.WasEstimated;

        public ValueTask<Outlook> PlanAsync(Slot slot, CancellationToken cancellation) => new(Live.Begin());

        public async ValueTask<Reading> DeliverAsync(Slot slot, Award award, CancellationToken cancellation) =>
            new(await Live.DeliverAsync(award, cancellation));
    }

    /// <summary>Shows a site's warnings as the command's own.</summary>
    private sealed class Warner(string name) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter) =>
            Output.Warn($"{name}: {formatter(state, exception).TrimEnd('.')}.");
    }
}
