using Exchange.Rules;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Frequency;

/// <summary>The scenario's <c>frequency</c>: how stiff the grid is, and who buys a response at what price.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record FrequencySettings
{
    private const double LargestKilowatts = 1e9;

    private static readonly Key<double> s_nominal = Key.Default(
        "nominal_hz", Kind.Number(10, 500), 50, "The frequency with no imbalance.");

    private static readonly Key<double> s_band = Key.Default(
        "band_hz", Kind.Number(0, 10), 0.5, "The utility acts when the frequency is further than this from nominal.");

    private static readonly Key<double> s_load = Key.Optional(
        "load_kw", Kind.Number(0, LargestKilowatts), "The grid's load. Default: the community's peak load.");

    private static readonly Key<double> s_rated = Key.Optional(
        "rated_kw", Kind.Positive(LargestKilowatts), "The rating of the grid's generators. Default: its load.");

    private static readonly Key<double> s_loadResponse = Key.Default(
        "load_response", Kind.Number(0, 100), 2, "How load follows the frequency, in % per Hz.");

    private static readonly Key<double> s_droop = Key.Default("droop", Kind.Positive(100), 5, "Governor droop, in %.");

    private static readonly Key<int> s_utility = Key.Optional(
        "utility", Kind.Participant, "Who buys the response. Default: the participant named 'utility', if any.");

    private static readonly Key<IReadOnlyList<int>> s_providers = Key.Optional(
        "providers", Kind.List(Kind.Participant), "Who offers a response. Default: everyone else.");

    private static readonly Key<Price> s_cap = Key.Optional(
        "price_cap", Kind.Fee, "The most that the utility pays per kWh, times 3 from 0.3 Hz off nominal and times 5 "
            + "from 0.5 Hz. Default: the community's import price.");

    private static readonly Key<Price> s_battery = Key.Optional(
        "battery_price", Kind.Fee, "What batteries ask per kWh. Default: their owner's import price.");

    private static readonly Key<Price> s_offWindow = Key.Optional(
        "off_window_price", Kind.Fee, "What thermostats ask per kWh put off. Default: their owner's import price.");

    private static readonly Key<Price> s_curtailment = Key.Optional(
        "curtailment_price", Kind.Fee, "What generators ask per kWh curtailed. Default: their owner's export price.");

    public static Key<FrequencySettings> Section { get; } = Key.Default(
        "frequency",
        Kind.Map(
            [
                s_nominal, s_band, s_load, s_rated, s_loadResponse, s_droop,
                s_utility, s_providers, s_cap, s_battery, s_offWindow, s_curtailment,
            ],
            Read),
        "{}",
        "The grid's frequency under imbalance events, and the response that a utility buys.");

    public required double NominalHertz { get; init; }

    public required double BandHertz { get; init; }

    /// <summary>In % per Hz.</summary>
    public required double LoadResponse { get; init; }

    /// <summary>In %.</summary>
    public required double Droop { get; init; }

    public double? LoadKilowatts { get; init; }

    public double? RatedKilowatts { get; init; }

    public int? Utility { get; init; }

    public IReadOnlyList<int> Providers { get; init; } = [];

    public Price? PriceCap { get; init; }

    public Price? BatteryPrice { get; init; }

    public Price? OffWindowPrice { get; init; }

    public Price? CurtailmentPrice { get; init; }

    /// <summary>The imbalance that moves the frequency by 1 Hz, in kW.</summary>
    public double Stiffness(double peakLoadKilowatts)
    {
        var load = LoadKilowatts ?? peakLoadKilowatts;
        var rated = RatedKilowatts ?? Math.Max(load, 1);
        return (LoadResponse * load / 100) + (100 * rated / (Droop * NominalHertz));
    }

    private static FrequencySettings Read(Settings settings)
    {
        var everyone = settings.Context.Participants;
        var utility = settings.Find(s_utility) ?? everyone.FirstOrDefault(member => member.Name == "utility")?.Number;
        var providers = settings.Find(s_providers) ?? everyone.Select(member => member.Number);
        return new FrequencySettings
        {
            NominalHertz = settings.Get(s_nominal),
            BandHertz = settings.Get(s_band),
            LoadResponse = settings.Get(s_loadResponse),
            Droop = settings.Get(s_droop),
            LoadKilowatts = settings.Find(s_load),
            RatedKilowatts = settings.Find(s_rated),
            Utility = utility,
            Providers = [.. providers.Where(provider => provider != utility).Distinct().Order()],
            PriceCap = settings.Find(s_cap),
            BatteryPrice = settings.Find(s_battery),
            OffWindowPrice = settings.Find(s_offWindow),
            CurtailmentPrice = settings.Find(s_curtailment),
        };
    }
}
