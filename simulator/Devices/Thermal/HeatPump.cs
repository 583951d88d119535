using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>An air-source heat pump. It serves the site's heat loads, or with none, a house of its own.</summary>
internal sealed class HeatPump(double kilowatts, HeatPump.Lift lift) : Device
{
    private static readonly Key<double> s_kw = Key.Default("kw", Ranges.Kilowatts, 6, "The most heat that it gives.");

    private static readonly Key<double> s_cop =
        Key.Default("cop", Kind.Number(1, 10), 3.5, "Heat per unit of electricity at 7 °C outside.");

    private static readonly Key<double> s_flow =
        Key.Default("flow", Kind.Number(25, 90), 45, "The temperature of the water that it heats.");

    private static readonly Key<double> s_setpoint =
        Key.Default("setpoint", Kind.Number(0, 40), 20, "With no heat-load: the house's temperature.");

    private static readonly Key<double> s_initial =
        Key.Optional("initial", Kind.Number(-50, 70), "Its temperature at the start. Default: the setpoint.");

    private static readonly Key<double> s_loss =
        Key.Default("loss_w_per_k", Kind.Number(0, 1e8), 150, "The heat that the house loses.");

    private static readonly Key<double> s_mass =
        Key.Default("thermal_mass_kwh_per_k", Kind.Number(0.001, 1e6), 5, "The heat that it holds.");

    private static readonly Key<double> s_comfort =
        Key.Default(
            "comfort",
            Kind.Number(0, 30),
            2,
            "How many degrees under the setpoint an off-window may take it; 0 for none.");

    public static Variant<DeviceFactory> Type { get; } = new(
        "heat-pump",
        "Heating whose efficiency follows the outside temperature.",
        [s_kw, s_cop, s_flow, s_setpoint, s_initial, s_loss, s_mass, s_comfort],
        map => context => context.HasHeatLoad ? new HeatPump(map.Get(s_kw), LiftOf(map)) : new House(map, LiftOf(map)));

    public override DeviceRole Role => DeviceRole.Load;

    public override double PeakKw => kilowatts / lift.CopInFrost;

    protected internal override int RunOrder => 3;

    public override double Run(ref Moment moment)
    {
        var heat = Math.Clamp(moment.HeatWanted, 0, moment.Energy(kilowatts));
        moment.HeatWanted -= heat;
        return heat / lift.CopAt(moment.Conditions.Temperature);
    }

    private static Lift LiftOf(Settings map) => new(map.Get(s_cop), map.Get(s_flow));

    /// <summary>
    /// A fixed share of Carnot's limit, so the COP falls as the lift grows; never under 1, nor over twice the rated.
    /// </summary>
    public readonly record struct Lift(double RatedCop, double Flow)
    {
        public double CopInFrost => CopAt(-10);

        public double CopAt(double outside) =>
            Math.Max(1, RatedCop * (Flow - 7) / Math.Max(Flow - outside, (Flow - 7) / 2));
    }

    private sealed class House(Settings map, Lift lift) : Thermostat(
        map.Get(s_mass) * 3.6e6, 1000 * map.Get(s_kw), map.Get(s_setpoint), map.Get(
            s_initial, map.Get(s_setpoint)), map.Get(s_comfort))
    {
        private readonly double _loss = map.Get(s_loss);

        public override double PeakKw => Watts / 1000 / lift.CopInFrost;

        protected override double Performance(in Moment moment) => lift.CopAt(moment.Conditions.Temperature);

        protected override (double Conductance, double Temperature) Surroundings(
            in Moment moment, long from, out long until)
        {
            until = long.MaxValue;
            return (_loss, moment.Conditions.Temperature);
        }
    }
}
