using System.Globalization;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Sites;

[EditorBrowsable(EditorBrowsableState.Never)]
public enum ForecastMethod
{
    Perfect,

    /// <summary>The future is like the slot just past.</summary>
    Persistence,

    /// <summary>The future is like the same time a day before.</summary>
    Yesterday,
}

[EditorBrowsable(EditorBrowsableState.Never)]
public enum PriceKnowledge
{
    /// <summary>The tariff is published a day ahead.</summary>
    Known,

    /// <summary>Later prices are taken to be yesterday's, give or take the errors seen over the last day.</summary>
    Yesterday,
}

/// <summary>How a node foresees its site and its prices.</summary>
/// <param name="Method">Where the forecast of load and generation starts from.</param>
/// <param name="Error">The deviation of each update of it, as a share.</param>
/// <param name="Prices">Where the forecast of later prices starts from.</param>
/// <param name="PriceError">The deviation of each update of that, per kWh.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record ForecastSettings(
    ForecastMethod Method, double Error = 0, PriceKnowledge Prices = PriceKnowledge.Known, double PriceError = 0)
{
    private static readonly Key<ForecastMethod> MethodKey = Scenarios.Key.Default(
        "method", Kind.Choice<ForecastMethod>(), "perfect", "Where the forecast of load and generation starts from.");

    private static readonly Key<double> ErrorKey = Scenarios.Key.Default(
        "error", Kind.Number(0, 1), 0, "The deviation of each hourly update of the forecast, as a share.");

    private static readonly Key<PriceKnowledge> PricesKey = Scenarios.Key.Default(
        "prices", Kind.Choice<PriceKnowledge>(
            ), "known", "Whether later prices are published, or guessed from yesterday's.");

    private static readonly Key<double> PriceErrorKey = Scenarios.Key.Default(
        "price_error", Kind.Number(0, 1e6), 0, "The deviation of each hourly update of later prices, per kWh.");

    /// <summary>A participant's <c>forecast</c>.</summary>
    public static Key<ForecastSettings> Key { get; } = Scenarios.Key.Default(
        "forecast",
        Kind.Either(
            text: Kind.Choice<ForecastMethod>().Select(method => new ForecastSettings(method)),
            map: Kind.Map(
                [MethodKey, ErrorKey, PricesKey, PriceErrorKey],
                map => new ForecastSettings(
                    map.Get(MethodKey), map.Get(ErrorKey), map.Get(PricesKey), map.Get(PriceErrorKey)))),
        "perfect",
        "What its node knows of the future: perfect, persistence, yesterday, or {error: 0.1}.");

    /// <summary>What results call it.</summary>
    public string Name => string.Join(", ", Parts());

    private IEnumerable<string> Parts()
    {
        if (Method != ForecastMethod.Perfect || Error == 0)
        {
            yield return Method.ToString().ToLowerInvariant();
        }

        if (Error > 0)
        {
            yield return string.Create(CultureInfo.InvariantCulture, $"error {Error}");
        }

        if (Prices == PriceKnowledge.Yesterday)
        {
            yield return "yesterday's prices";
        }

        if (PriceError > 0)
        {
            yield return string.Create(CultureInfo.InvariantCulture, $"price error {PriceError}");
        }
    }
}
