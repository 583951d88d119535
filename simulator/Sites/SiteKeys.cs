using Exchange.Node.Configuration;
using Exchange.Node.Strategies;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Sites;

/// <summary>What a scenario says of its sites, for those who need it before any site is built.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SiteKeys
{
    public static StrategySettings StrategyOf(ParticipantSettings participant) =>
        participant.Get(StrategyKeys.Strategy);

    public static IReadOnlyList<string> DeviceNames(ParticipantSettings participant) =>
        [.. DeviceTypes.Build(participant).Select(device => device.Name)];

    /// <summary>The most that its loads take at once, in kW; without its meter file.</summary>
    public static double PeakDeviceLoad(ParticipantSettings participant) =>
        DeviceTypes.Build(participant with { MeterLoad = null, MeterGeneration = null }).Sum(device => device.PeakKw);

    /// <summary>The forecasts in use, each named once.</summary>
    public static string DescribeForecasts(Scenario scenario) => string.Join(
        "; ",
        scenario.Participants.Select(each => each.Get(ForecastSettings.Key)).Distinct().Select(each => each.Name));
}
