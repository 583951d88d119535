using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>Combined heat and power, in a fixed ratio.</summary>
internal sealed class Cogenerator(double kilowatts, double heatRatio, bool ledByHeat, bool curtails) : Device
{
    private static readonly Key<double> s_kw = Key.Required("kw", Ranges.Kilowatts, "Its electrical rating.");

    private static readonly Key<double> s_ratio =
        Key.Default("heat_ratio", Kind.Number(0.01, 100), 1.5, "The heat that it gives with each kWh of electricity.");

    private static readonly Key<string> s_mode = Key.Optional(
        "mode", Kind.Choice(
            "flat", "heat-led"), "At its rating, or as its heat-load wants. Default: heat-led if it has one.");

    public static Variant<DeviceFactory> Type { get; } = new(
        "chp",
        "Combined heat and power.",
        [s_kw, s_ratio, s_mode, Generator.Curtail],
        map => context => new Cogenerator(
            map.Get(s_kw), map.Get(s_ratio), context.HasHeatLoad && map.Find(s_mode) != "flat", map.Get(
                Generator.Curtail)));

    public override DeviceRole Role => DeviceRole.Generator;

    protected internal override bool AvoidsNegativePrices => curtails;

    protected internal override int RunOrder => ledByHeat ? 2 : 1;

    /// <summary>Refuses a list of devices in which one is led by heat that nothing wants.</summary>
    public static void Check(IReadOnlyList<DeviceTypes.DeviceEntry> devices)
    {
        var led =
            devices.FirstOrDefault(device => device.Type == Type.Name && device.Settings.Find(s_mode) == "heat-led");
        if (led is not null && !devices.Any(device => device.Type == HeatLoad.Type.Name))
        {
            throw led.Settings.Error(s_mode, "There is no heat to lead it.", "Add a heat-load, or use 'flat'.");
        }
    }

    public override double Run(ref Moment moment)
    {
        var most = moment.Energy(kilowatts);
        var made = ledByHeat ? Math.Clamp(moment.HeatWanted / heatRatio, 0, most) : most;
        moment.HeatWanted -= made * heatRatio;
        return -made;
    }
}
