using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>A power curve, under wind raised from 10 m to the hub by a power law.</summary>
internal sealed class WindTurbine(
    PowerCurve curve, double scale, double speedUp, Series? factor, bool curtails) : Device
{
    private static readonly Key<double> s_kw =
        Key.Optional("kw", Ranges.Kilowatts, "Its rating. With a curve, the curve is scaled to this peak.");

    private static readonly Key<PowerCurve> s_curve =
        Key.Optional("curve", PowerCurve.Given, "A file of wind speed and power, or a map from m/s to kW.");

    private static readonly Key<double> s_hub = Key.Default("hub_m", Kind.Number(1, 400), 30, "The hub's height.");

    private static readonly Key<double> s_shear =
        Key.Default("shear", Ranges.Share, 0.143, "The exponent of wind with height.");

    private static readonly Key<double> s_cutIn =
        Key.Default("cut_in", Kind.Number(0, 120), 3, "With no curve: where it starts, in m/s.");

    private static readonly Key<double> s_rated =
        Key.Default("rated_speed", Kind.Number(0, 120), 12, "Where it reaches its rating.");

    private static readonly Key<double> s_cutOut =
        Key.Default("cut_out", Kind.Number(0, 120), 25, "Above which it stops.");

    public static Variant<DeviceFactory> Type { get; } = new(
        "wind",
        "A wind turbine.",
        [s_kw, s_curve, s_hub, s_shear, s_cutIn, s_rated, s_cutOut, Generator.Curtail],
        Read);

    public override DeviceRole Role => DeviceRole.Generator;

    protected internal override bool AvoidsNegativePrices => curtails;

    public override double Run(ref Moment moment) =>
        -moment.Energy(moment.Scaled(scale * curve.At(moment.Conditions.Wind * speedUp), factor));

    private static DeviceFactory Read(Settings map)
    {
        var (cutIn, rated, cutOut) = (map.Get(s_cutIn), map.Get(s_rated), map.Get(s_cutOut));
        if (rated <= cutIn || rated >= cutOut)
        {
            throw map.Error(
                s_rated,
                "The rated speed must lie between 'cut_in' and 'cut_out'.",
                $"Give it more than {BasicKind.Show(cutIn)} and less than {BasicKind.Show(cutOut)}, or move those.");
        }

        var curve = map.Find(s_curve) ?? PowerCurve.Cubic(cutIn, rated, cutOut);
        var scale = (map.Has(s_curve) ? map.Get(s_kw, curve.PeakKw) : map.Get(s_kw)) / curve.PeakKw;
        var speedUp = Math.Pow(map.Get(s_hub) / 10, map.Get(s_shear));
        return context =>
            new WindTurbine(curve, scale, speedUp, context.Participant.GenerationFactor, map.Get(Generator.Curtail));
    }
}
