using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>Demand for heat. The site's CHP and heat pumps meet what they can, and a boiler the rest.</summary>
internal sealed class HeatLoad : Device
{
    private const double Frost = -20;

    private static readonly Key<Series> s_kw =
        Key.Default("kw", Kind.Load, 0, "The heat that it wants whatever the weather.");

    private static readonly Key<double> s_loss =
        Key.Default(
            "loss_w_per_k",
            Kind.Number(0, 1e8),
            0,
            "What it wants on top for each degree that the air is under 'base'.");

    private static readonly Key<double> s_base =
        Key.Default("base", Kind.Number(Frost, 40), 15.5, "The outside temperature under which it needs heat, in °C.");

    public static readonly Key<Series> BoilerPrice = Key.Default(
        "boiler_price", Kind.Prices, 0.10, "What a kWh of heat costs from its boiler, where heat is traded.");

    private readonly Series _kilowatts;
    private readonly double _kwPerKelvin;
    private readonly double _base;

    private HeatLoad(Settings map) => (_kilowatts, _kwPerKelvin, _base) =
        (map.Get(s_kw), map.Get(s_loss) / 1000, map.Get(s_base));

    public override DeviceRole Role => DeviceRole.Load;

    public static Variant<DeviceFactory> Type { get; } = new(
        "heat-load",
        "Demand for heat, with a boiler for what nothing else gives.",
        [s_kw, s_loss, s_base, BoilerPrice],
        map => map.Has(s_kw) || map.Has(s_loss)
            ? _ => new HeatLoad(map)
            : throw map.Error("The heat load has no size.", "Give it 'kw' or 'loss_w_per_k'."));

    protected internal override int RunOrder => -1;

    public static Series BoilerPriceOf(Settings map) => map.Get(BoilerPrice);

    /// <summary>The heat that it wants in a hard frost, in kW.</summary>
    public static double PeakOf(Settings map) =>
        map.Get(s_kw).Max + (map.Get(s_loss) / 1000 * (map.Get(s_base) - Frost));

    public override double Run(ref Moment moment)
    {
        moment.HeatWanted += moment.Energy(
            moment.Mean(_kilowatts) + (_kwPerKelvin * Math.Max(0, _base - moment.Conditions.Temperature)));
        return 0;
    }
}
