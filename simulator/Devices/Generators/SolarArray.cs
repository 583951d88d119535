using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Weather;

namespace Exchange.Simulator.Devices;

/// <summary>Fixed panels and their inverter, after PVWatts.</summary>
internal sealed class SolarArray : Device
{
    private const double Albedo = 0.2;
    private const double PowerPerKelvin = -0.0047;
    private const double Tropic = 23.5;

    /// <summary>The constant of ASHRAE's model of reflection from the glass.</summary>
    private const double Reflection = 0.05;

    private static readonly Key<double> s_kw = Key.Required("kw", Ranges.Kilowatts, "The panels' rating.");
    private static readonly Key<double> s_tilt = Key.Default("tilt", Kind.Number(0, 90), 30, "Degrees from level.");

    private static readonly Key<double> s_azimuth = Key.Optional(
        "azimuth", Kind.Number(0, 360), "Degrees clockwise from north; 180 is south. Default: towards the equator.");

    private static readonly Key<double> s_losses =
        Key.Default("losses", Ranges.Share, 0.14, "The share lost to dirt, shade, mismatch and wiring.");

    private static readonly Key<double> s_inverterKw =
        Key.Optional("inverter_kw", Ranges.Kilowatts, "The most that the inverter gives. Default: the rating / 1.2.");

    private static readonly Key<double> s_inverterEfficiency =
        Key.Default("inverter_efficiency", Ranges.Efficiency, 0.96, "The share that passes the inverter.");

    private readonly Sun _normal;
    private readonly double _sinTilt;
    private readonly double _kwPerIrradiance;
    private readonly double _inverterKw;
    private readonly bool _curtails;
    private readonly Series? _factor;

    private SolarArray(Settings map, DeviceContext context)
    {
        var azimuth = map.Find(s_azimuth) ?? (Climate.PlaceOf(map.Context.Root).Latitude >= 0 ? 180 : 0);
        var (east, north) = Math.SinCos(double.DegreesToRadians(azimuth));
        (_sinTilt, var cosTilt) = Math.SinCos(double.DegreesToRadians(map.Get(s_tilt)));
        _normal = new Sun(east * _sinTilt, north * _sinTilt, cosTilt);
        _kwPerIrradiance = map.Get(s_kw) / 1000 * (1 - map.Get(s_losses)) * map.Get(s_inverterEfficiency);
        _inverterKw = map.Get(s_inverterKw, map.Get(s_kw) / 1.2);
        (_curtails, _factor) = (map.Get(Generator.Curtail), context.Participant.GenerationFactor);
    }

    public static Variant<DeviceFactory> Type { get; } = new(
        "pv",
        "Solar panels and their inverter.",
        [s_kw, s_tilt, s_azimuth, s_losses, s_inverterKw, s_inverterEfficiency, Generator.Curtail],
        Read);

    public override DeviceRole Role => DeviceRole.Generator;

    protected internal override bool AvoidsNegativePrices => _curtails;

    public override double Run(ref Moment moment)
    {
        var conditions = moment.Conditions;
        if (conditions.Sky.Global <= 0)
        {
            return 0;
        }

        var irradiance = conditions.IsOnPlane ? conditions.Sky.Global : Effective(conditions);
        return -moment.Energy(moment.Scaled(Math.Min(irradiance * _kwPerIrradiance, _inverterKw), _factor));
    }

    private static DeviceFactory Read(Settings map)
    {
        var context = map.Context;
        if (context.HasMeterFiles && context.StatedZone() is null
            && !context.Root.Has(Location.Key) && !context.Root.Has(WeatherSettings.Key))
        {
            context.Warn("The panels are taken to stand at 48° N, 0° E, wherever the meter files are from. "
                + "Set 'timezone', 'location' or 'weather'.");
        }

        // Other tools count from the south, or from the equator.
        if ((map.Find(s_azimuth), Climate.PlaceOf(context.Root).Latitude) is (0, > Tropic) or (180, < -Tropic))
        {
            map.At(s_azimuth).Warn("The panels face away from the sun: 0 is north and 180 south.");
        }

        return context => new SolarArray(map, context);
    }

    /// <summary>The light that would give the same power on a cell at 25 °C that faced it.</summary>
    private double Effective(Conditions conditions)
    {
        ref readonly var sky = ref conditions.Sky;
        var facing =
            Math.Max(0, (sky.Sun.East * _normal.East) + (sky.Sun.North * _normal.North) + (sky.Sun.Up * _normal.Up));
        var diffuse = Math.Max(
            0, (sky.Even * (1 + _normal.Up) / 2) + (sky.Circumsolar * facing) + (sky.Horizon * _sinTilt))
            + (sky.Global * Albedo * (1 - _normal.Up) / 2);
        var cell = conditions.Temperature + (conditions.CellWarming * (diffuse + (sky.Beam * facing)));
        var passed = sky.Beam * Math.Max(0, (facing * (1 + Reflection)) - Reflection);
        return (diffuse + passed) * Math.Max(0, 1 + (PowerPerKelvin * (cell - 25)));
    }
}
