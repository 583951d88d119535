using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>One mixed tank: an element, loss through the wall, and cold water in place of each draw.</summary>
internal sealed class WaterHeater(Settings map, DeviceContext context) : Thermostat(
    map.Get(s_litres) * JoulesPerLitreKelvin,
    1000 * map.Get(s_kw),
    map.Get(s_setpoint),
    map.Get(s_initial, map.Get(s_setpoint)),
    map.Get(s_comfort))
{
    private const double JoulesPerLitreKelvin = 4186;

    private static readonly Key<double> s_kw = Key.Default("kw", Ranges.Kilowatts, 4, "The element's power.");

    private static readonly Key<double> s_litres =
        Key.Default("litres", Kind.Number(0.1, 1e8), 210, "The tank's size.");

    private static readonly Key<double> s_setpoint =
        Key.Default("setpoint", Kind.Number(1, 99), 60, "The temperature wanted, in °C.");

    private static readonly Key<double> s_initial =
        Key.Optional("initial", Kind.Number(0, 100), "The temperature at the start. Default: the setpoint.");

    private static readonly Key<double> s_inlet =
        Key.Default("inlet", Kind.Number(0, 100), 26.5, "The cold water's temperature.");

    private static readonly Key<double> s_ambient =
        Key.Default("ambient", Kind.Number(-50, 70), 26.85, "The temperature around the tank.");

    private static readonly Key<double> s_loss =
        Key.Default("loss_w_per_k", Kind.Number(0, 1e6), 2, "The loss through its wall.");

    private static readonly Key<Series> s_draw =
        Key.Default("draw_lpm", Kind.Series(Quantity.Plain, 0, 1e5), 0, "The hot water drawn, in litres a minute.");

    private static readonly Key<int> s_showers =
        Key.Default(
            "showers",
            Kind.Whole(0, Showers.Most),
            0,
            "Showers a day on top, at random times of the morning and evening.");

    private static readonly Key<double> s_comfort =
        Key.Default(
            "comfort",
            Kind.Number(0, 60),
            10,
            "How many degrees under the setpoint an off-window may take it; 0 for none.");

    private readonly double _inlet = map.Get(s_inlet);
    private readonly double _ambient = map.Get(s_ambient);
    private readonly double _loss = map.Get(s_loss);

    private readonly Series _draw = map.Get(s_showers) is > 0 and var count
        ? map.Get(s_draw).Plus(new Showers(context.Calendar, count, context.Random))
        : map.Get(s_draw);

    private (long From, long Until, double Conductance, double Temperature) _steady;

    public static Variant<DeviceFactory> Type { get; } = new(
        "water-heater",
        "A hot-water tank under a thermostat.",
        [s_kw, s_litres, s_setpoint, s_initial, s_inlet, s_ambient, s_loss, s_draw, s_showers, s_comfort],
        map => context => new WaterHeater(map, context));

    public override double PeakKw => Watts / 1000;

    protected override double Performance(in Moment moment) => 1;

    protected override (double Conductance, double Temperature) Surroundings(
        in Moment moment, long from, out long until)
    {
        if (from < _steady.From || from >= _steady.Until)
        {
            var flow = _draw.At(from, out until) / 60 * JoulesPerLitreKelvin;
            var temperature = flow > 0 ? ((_loss * _ambient) + (flow * _inlet)) / (_loss + flow) : _ambient;
            _steady = (from, until, _loss + flow, temperature);
        }

        until = _steady.Until;
        return (_steady.Conductance, _steady.Temperature);
    }
}
