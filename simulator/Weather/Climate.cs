using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Weather;

/// <summary>A scenario's weather at any time: what was given, and generated weather for the rest.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Climate
{
    /// <summary>Over fewer seconds than this, the sun is taken to stand still.</summary>
    private const int LongSpan = 600;

    private readonly Calendar _calendar;
    private readonly long _startUnixSeconds;
    private readonly WeatherSettings _given;
    private readonly GeneratedWeather _generated;

    private Climate(Settings root)
    {
        _calendar = root.Context.Calendar;
        _startUnixSeconds = _calendar.Start.ToUnixTimeSeconds();
        _given = root.Find(WeatherSettings.Key) ?? new WeatherSettings();
        Location = PlaceOf(root);
        _generated = new GeneratedWeather(Location, new SeededRandom(root.Context.Seed, "weather"));
    }

    public Location Location { get; }

    public static Climate Of(Scenario scenario) => new(scenario.Settings);

    /// <summary>The scenario's location, else its weather station's, else its time zone's.</summary>
    public static Location PlaceOf(Settings root) => root.Find(Location.Key)
        ?? root.Find(WeatherSettings.Key)?.Station
        ?? Location.Of(root.Context.TimeZone, root.Context.Calendar.Start);

    /// <summary>Fills in the conditions over some seconds from one of the scenario's.</summary>
    public void Describe(long second, int seconds, Conditions conditions)
    {
        var (until, middle) = (second + seconds, _startUnixSeconds + second + (seconds / 2.0));
        Date(second, seconds, conditions);
        conditions.Temperature = _given.Temperature?.Mean(second, until) ?? _generated.Temperature(middle);
        conditions.Wind = _given.Wind?.Mean(second, until) ?? _generated.Wind(middle);

        // Sandia's model for glass and polymer on an open rack, with 3 K from the back of the module to the cell.
        conditions.CellWarming = Math.Exp(-3.56 - (0.075 * conditions.Wind)) + 0.003;
        conditions.IsOnPlane = _given.Irradiance is not null;
        conditions.Light(_given.Irradiance is { } bare
            ? new Sky { Global = bare.Mean(second, until) }
            : SkyOver(second, seconds, middle));
    }

    /// <summary>
    /// Fills in the clock and the season. The season is the day's, so that every step of it sees the same.
    /// </summary>
    internal void Date(long second, int seconds, Conditions conditions)
    {
        conditions.Second = second;
        conditions.Slot = _calendar.SlotAt(second);
        conditions.ClockOffset = _calendar.LocalSecond(second) - second;
        conditions.Winter = _generated.Winter((_calendar.LocalDay(second + (seconds / 2)) + 0.5) * 86_400);
    }

    /// <summary>
    /// The sun in the middle of a span; or, if it rises or sets in it, in the middle of the part that it lights.
    /// </summary>
    internal static Sun SunOver(double middle, int seconds, Location location)
    {
        var sun = Sun.At(middle, location);
        if (seconds < LongSpan || Math.Abs(sun.Up) > seconds / 20_000.0)
        {
            return sun;
        }

        var first = Sun.At(middle - (seconds / 2.0), location).Up;
        var last = Sun.At(middle + (seconds / 2.0), location).Up;
        if (first > 0 == last > 0)
        {
            return sun;
        }

        var crossing = first / (first - last);
        return Sun.At(middle + (seconds * (first > 0 ? crossing - 1 : crossing) / 2), location);
    }

    private Sky SkyOver(long second, int seconds, double middle)
    {
        var sun = SunOver(middle + _given.SunLagSeconds, seconds, Location);
        var day = _calendar.DateAt(second).DayOfYear;
        if (_given is { Beam: { } beam, Diffuse: { } diffuse })
        {
            return Sky.From(
                sun, day, double.NaN, beam.Mean(second, second + seconds), diffuse.Mean(second, second + seconds));
        }

        // Clouds pass in minutes, so a long span is sampled several times.
        var samples = 1 + ((seconds - 1) / 900);
        double global = 0;
        for (var sample = 0; sample < samples; sample++)
        {
            var time = middle + (seconds * (((sample + 0.5) / samples) - 0.5));
            global += _generated.Irradiance(time, samples == 1 ? sun : Sun.At(time, Location));
        }

        return Sky.From(sun, day, global / samples, double.NaN, double.NaN);
    }
}
