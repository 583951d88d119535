using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>Generation that follows a series.</summary>
internal sealed class Generator(Series kilowatts, Series? factor, bool curtails) : Device
{
    public const string MeterName = "meter-generation";

    private static readonly Key<Series> s_kw = Key.Required("kw", Kind.Generation, "The power that it makes.");

    /// <summary>The key that every generator has.</summary>
    public static Key<bool> Curtail { get; } =
        Key.Default("curtail", Kind.Flag, true, "Whether it is turned down rather than export at a negative price.");

    public static Variant<DeviceFactory> Type { get; } = new(
        "generator",
        "Generation that follows a series.",
        [s_kw, Curtail],
        map => context => new Generator(map.Get(s_kw), context.Participant.GenerationFactor, map.Get(Curtail)));

    public override DeviceRole Role => DeviceRole.Generator;

    protected internal override bool AvoidsNegativePrices => curtails;

    public override double Run(ref Moment moment) => -moment.Energy(moment.Scaled(moment.Mean(kilowatts), factor));
}
