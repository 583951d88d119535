using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>Makes one participant's copy of a device whose settings have been read and checked.</summary>
public delegate Device DeviceFactory(DeviceContext context);

/// <summary>Where a device is being installed.</summary>
/// <param name="Participant">Whose it is.</param>
/// <param name="Random">Random numbers of its own, by the seed and the names of the participant and the device.</param>
/// <param name="HasHeatLoad">Whether the site has a <c>heat-load</c> to serve.</param>
public sealed record DeviceContext(ParticipantSettings Participant, SeededRandom Random, bool HasHeatLoad)
{
    public Calendar Calendar => Participant.Settings.Context.Calendar;
}
