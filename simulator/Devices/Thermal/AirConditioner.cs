using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>Cools one mass of air, and perhaps the walls around it, which gain heat from outside.</summary>
internal sealed class AirConditioner(Settings map) : Thermostat(
    (map.Get(s_volume) * AirJoulesPerCubicMetreKelvin) + (map.Get(s_mass) * 3.6e6),
    -1000 * map.Get(s_kw),
    map.Get(s_setpoint),
    map.Get(s_initial),
    map.Get(s_comfort))
{
    private const double AirJoulesPerCubicMetreKelvin = 1.3 * 1003;

    private static readonly Key<double> s_kw = Key.Default("kw", Ranges.Kilowatts, 1, "The heat that it removes.");

    private static readonly Key<double> s_cop =
        Key.Default("cop", Kind.Number(0.1, 20), 3, "Heat removed per unit of electricity.");

    private static readonly Key<double> s_setpoint =
        Key.Default("setpoint", Kind.Number(-50, 50), 21, "The temperature wanted, in °C.");

    private static readonly Key<double> s_initial =
        Key.Default("initial", Kind.Number(-50, 70), 25, "The temperature at the start.");

    private static readonly Key<double> s_volume =
        Key.Default("volume_m3", Kind.Number(0.01, 1e8), 30, "The air that it cools.");

    private static readonly Key<double> s_area =
        Key.Default("area_m2", Kind.Number(0, 1e7), 76, "The walls, roof and floor.");

    private static readonly Key<double> s_resistance =
        Key.Default("r_value", Kind.Number(0.01, 100), 3, "Their insulation, in m²K/W.");

    private static readonly Key<double> s_mass =
        Key.Default(
            "thermal_mass_kwh_per_k",
            Kind.Number(0, 1e6),
            0,
            "The heat that walls and furniture hold; a house has 2 to 10.");

    private static readonly Key<double> s_comfort =
        Key.Default(
            "comfort",
            Kind.Number(0, 30),
            4,
            "How many degrees over the setpoint an off-window may take it; 0 for none.");

    private readonly double _cop = map.Get(s_cop);
    private readonly double _conductance = map.Get(s_area) / map.Get(s_resistance);

    public static Variant<DeviceFactory> Type { get; } = new(
        "air-conditioner",
        "Cooling under a thermostat.",
        [s_kw, s_cop, s_setpoint, s_initial, s_volume, s_area, s_resistance, s_mass, s_comfort],
        map => _ => new AirConditioner(map));

    public override double PeakKw => Watts / 1000 / _cop;

    protected override double Performance(in Moment moment) => _cop;

    protected override (double Conductance, double Temperature) Surroundings(
        in Moment moment, long from, out long until)
    {
        until = long.MaxValue;
        return (_conductance, moment.Conditions.Temperature);
    }
}
