using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Weather;

/// <summary>
/// Plausible weather for a latitude: seasons, days, and fronts and clouds drawn from the seed. It is a function of the
/// time alone, so any step, start or duration sees the same weather.
/// </summary>
internal sealed class GeneratedWeather(Location location, SeededRandom random)
{
    private const double Hour = 3600;
    private const double Day = 24 * Hour;
    private const double Year = 365.2425 * Day;

    private readonly double _latitude = Math.Abs(location.Latitude);
    private readonly SeededRandom _fronts = random.For("fronts");
    private readonly SeededRandom _clouds = random.For("clouds");
    private readonly SeededRandom _puffs = random.For("puffs");
    private readonly SeededRandom _warmth = random.For("warmth");
    private readonly SeededRandom _east = random.For("east");
    private readonly SeededRandom _north = random.For("north");
    private readonly SeededRandom _gusts = random.For("gusts");

    /// <summary>
    /// 1 on the coldest day, some three weeks after the solstice, and −1 half a year on; less in the tropics.
    /// </summary>
    public double Winter(double unixSeconds) =>
        Math.Cos(Math.Tau * (unixSeconds - (14 * Day)) / Year) * Math.Clamp(location.Latitude / 35, -1, 1);

    public double Temperature(double unixSeconds)
    {
        var mean = 27 - (0.0064 * _latitude * _latitude);
        var winter = Winter(unixSeconds);
        var sinceAfternoon = (unixSeconds + (location.Longitude * 240) - (15 * Hour)) / Day;
        var swing = 2 - winter + (3 * Fairness(unixSeconds));
        return mean
            - (Math.Max(7, 0.18 * _latitude) * winter)
            + (swing * Math.Cos(Math.Tau * sinceAfternoon))
            + ((0.8 + (_latitude / 25)) * Noise(_warmth, unixSeconds / (3 * Day)));
    }

    /// <summary>Haurwitz's clear sky, dimmed by cloud. Global, on level ground.</summary>
    public double Irradiance(double unixSeconds, Sun sun)
    {
        if (sun.Up <= 0)
        {
            return 0;
        }

        var fair = Fairness(unixSeconds);
        var broken = 4 * fair * (1 - fair);
        var passing = (0.2 * Noise(_clouds, unixSeconds / (2 * Hour))) + (0.12 * Noise(_puffs, unixSeconds / 720));
        return 1098 * sun.Up * Math.Exp(-0.057 / sun.Up) * (
            0.18 + (0.82 * Math.Clamp(fair + (broken * passing), 0, 1)));
    }

    /// <summary>The length of a bell-shaped vector, which follows Rayleigh's distribution.</summary>
    public double Wind(double unixSeconds) =>
        (3.6 + (0.5 * Winter(unixSeconds)))
        * double.Hypot(Noise(_east, unixSeconds / Day), Noise(_north, (unixSeconds / Day) + 0.5))
        * Math.Max(0, 1 + (0.12 * Noise(_gusts, unixSeconds / Hour)));

    /// <summary>Smooth noise with deviation 1, which forgets itself over one unit of <paramref name="time"/>.</summary>
    private static double Noise(SeededRandom random, double time)
    {
        var knot = (long)Math.Floor(time);
        var part = time - knot;
        var next = part * part * (3 - (2 * part));
        return ((random.Normal(knot) * (1 - next)) + (random.Normal(knot + 1) * next)) / double.Hypot(next, 1 - next);
    }

    /// <summary>
    /// From 0, overcast, to 1, clear. The subtropics are the clearest, and winters far from them the dullest.
    /// </summary>
    private double Fairness(double unixSeconds)
    {
        var usual = Math.Clamp(Math.Min(0.66 + (_latitude * 0.008), 1.62 - (_latitude * 0.021)), 0.45, 0.86);
        return Math.Clamp(
            usual - (0.13 * Winter(unixSeconds)) + (0.3 * Noise(_fronts, unixSeconds / (1.3 * Day))), 0, 1);
    }
}
