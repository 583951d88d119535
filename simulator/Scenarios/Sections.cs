namespace Exchange.Simulator.Scenarios;

/// <summary>
/// The keys that other parts of the simulator declare and read for themselves. Listing one here has it checked at
/// loading, and puts it in the JSON Schema and the designer.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Sections
{
    /// <summary>Keys of each entry of <c>participants</c>.</summary>
    public static IReadOnlyList<Key> OfParticipant =>
    [
        // What stands behind the meter, and how its node bids.
        Devices.DeviceTypes.Key,
        Loop.RealSites.Site,
        Sites.ForecastSettings.Key,
        Node.Configuration.StrategyKeys.Strategy,
        Faults.FeederSettings.Bus,

        // What its node agrees with others ahead of the auction.
        Tenders.TenderKeys.Tender,
        Tenders.TenderKeys.Quote,
        Tenders.TenderKeys.Lots,
        Tenders.TenderKeys.Hedge,
    ];

    /// <summary>Top-level keys, in the order in which they are read.</summary>
    public static IReadOnlyList<Key> OfScenario =>
    [
        // The place and its weather.
        Weather.Location.Key,
        Weather.WeatherSettings.Key,

        // The network, and what befalls it.
        Faults.EventKeys.Events,
        Frequency.FrequencySettings.Section,
        Faults.FeederSettings.Section,
        Results.Carbon.Intensity,
    ];

    /// <summary>The most that a participant's devices take at once, in kW.</summary>
    internal static double PeakDeviceLoad(ParticipantSettings participant) =>
        Sites.SiteKeys.PeakDeviceLoad(participant);
}
