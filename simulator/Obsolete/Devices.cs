using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Devices;

[Obsolete("Use DeviceFactory.")]
public delegate Device DeviceMaker(Fitting fitting);

[Obsolete("Use DeviceContext.")]
public sealed record Fitting(ParticipantSettings Participant, Dice Dice, bool HasHeatLoad)
{
    public Calendar Calendar => Participant.Settings.Context.Calendar;
}

[Obsolete("This is part of the appliance's planning, and not meant for other programs.")]
public static class Hurdles
{
    public static void Fill(Span<double> hurdles, ReadOnlySpan<Prospect> later, double kilowatts) =>
        PriceThresholds.Fill(hurdles, later, kilowatts);
}

public static partial class DeviceTypes
{
    [Obsolete("Register a Variant<DeviceFactory>.")]
    public static void Register(Variant<DeviceMaker> type) =>
        Register(new Variant<DeviceFactory>(type.Name, type.Description, type.Keys, map => Adapt(type.Build(map))));

    [Obsolete("Serves the obsolete overload of Register.")]
    private static DeviceFactory Adapt(DeviceMaker make) =>
        context => make(new Fitting(context.Participant, new Dice(context.Random), context.HasHeatLoad));
}

public abstract partial class Device
{
    [Obsolete("Override RunOrder.")]
    protected internal virtual int Turn => 0;

#pragma warning disable CS0618 // A device that overrides Turn keeps its place.
    private int DefaultRunOrder => Turn;
#pragma warning restore CS0618
}
