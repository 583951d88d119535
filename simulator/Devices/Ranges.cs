using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>The kinds of value that many devices take.</summary>
internal static class Ranges
{
    public static Kind<double> Kilowatts => Kind.Number(0, ScenarioLimits.Kilowatts);

    public static Kind<double> KilowattHours => Kind.Number(0, 1e9);

    public static Kind<double> Share => Kind.Number(0, 1);

    public static Kind<double> Efficiency => Kind.Number(0.01, 1);

    /// <summary>A price per kWh, for planning.</summary>
    public static Kind<double> Price => Kind.Price.Select(price => price.Millionths / 1e6);

    /// <summary>A time of day, in seconds.</summary>
    public static Kind<int> Clock => Kind.TimeOfDay.Select(time => (int)(time.TickOfDay / TimeSpan.TicksPerSecond));
}
