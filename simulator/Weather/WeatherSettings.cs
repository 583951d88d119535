using Exchange.Simulator.Files;
using Exchange.Simulator.Scenarios;
using NodaTime;

namespace Exchange.Simulator.Weather;

/// <summary>The weather that a scenario gives. What is null is generated.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record WeatherSettings
{
    private const int Day = NodaConstants.SecondsPerDay;

    private static readonly Key<Series> s_temperature =
        Scenarios.Key.Optional("temperature", Kind.Series(Quantity.Temperature, -90, 70), "Outside, in °C.");

    private static readonly Key<Series> s_irradiance = Scenarios.Key.Optional(
        "irradiance", Kind.Series(
            Quantity.Irradiance, 0, 2000), "In W/m². Panels take it as the light on their own plane.");

    private static readonly Key<Series> s_wind =
        Scenarios.Key.Optional("wind", Kind.Series(Quantity.Wind, 0, 120), "At 10 m, in m/s.");

    private static readonly Key<string> s_file =
        Scenarios.Key.Optional(
            "file", Kind.File, "A TMY3, EPW, PVGIS or plain CSV file. Series beside it replace its own.");

    /// <summary>A scenario's <c>weather</c>.</summary>
    public static Key<WeatherSettings> Key { get; } = Scenarios.Key.Optional(
        "weather",
        Kind.Either(
            text: Kind.File.Select((_, setting) => FromFile(new FileReference(setting.Text!, setting, null))),
            map: Kind.Map([s_temperature, s_irradiance, s_wind, s_file, .. FileKeys.Options], FromMap)),
        "A weather file, or series of temperature, irradiance and wind. What is left out is generated from the seed.");

    public Series? Temperature { get; init; }

    public Series? Wind { get; init; }

    /// <summary>Light on the panels' own plane. It goes before <see cref="Beam"/> and <see cref="Diffuse"/>.</summary>
    public Series? Irradiance { get; init; }

    public Series? Beam { get; init; }

    public Series? Diffuse { get; init; }

    /// <summary>How long after the middle of its interval the file's light was measured.</summary>
    public double SunLagSeconds { get; init; }

    public Location? Station { get; init; }

    private static WeatherSettings FromMap(Settings map)
    {
        if (!map.Has(s_file) && FileKeys.Options.FirstOrDefault(map.Has) is { } stray)
        {
            throw map.Error(
                stray, $"'{stray.Name}' says how to read a file, but there is none.", "Add 'file', or remove it.");
        }

        var file = map.Has(s_file) ? FromFile(new FileReference(map.At(s_file).Text!, map.At(s_file), map)) : new();
        return file with
        {
            Temperature = map.Find(s_temperature) ?? file.Temperature,
            Irradiance = map.Find(s_irradiance),
            Wind = map.Find(s_wind) ?? file.Wind,
        };
    }

    private static WeatherSettings FromFile(FileReference reference)
    {
        var (setting, calendar) = (reference.Setting, reference.Setting.Context.Calendar);
        var file = reference.Read(DataKind.Weather);
        var grid = GridFor(file, calendar);
        double[]? Values(Channel channel) => file.Has(channel) ? file.MeanOn(grid, channel) : null;
        Series? Sampled(double[]? values) => values is null
            ? null
            : Series.Sampled(calendar, calendar.SecondOf(grid.Start), (int)grid.Step.TotalSeconds, values);

        var station = file.Location is { } at ? new Location(at.Latitude, at.Longitude) : null;
        var given = setting.Context.Root.Find(Location.Key);
        var place = given ?? station ?? Location.Of(calendar.TimeZone, calendar.Start);
        var (global, beam, diffuse) = (Values(Channel.Ghi), Values(Channel.Dni), Values(Channel.Dhi));
        if (global is not null && (beam is null || diffuse is null))
        {
            (beam, diffuse) =
                Split(global, beam, diffuse, grid with { Start = grid.Start + file.IrradianceLag }, place);
        }

        var lit = beam is not null && diffuse is not null;
        if (lit && given is null && station is null)
        {
            setting.Warn(FormattableString.Invariant(
                $"The file has no place, so {place.Latitude:0.#}, {place.Longitude:0.#} is assumed. Set 'location'."));
        }

        foreach (var (has, name) in new[] { (file.Has(Channel.Temperature), "temperature"), (lit, "irradiance") })
        {
            if (!has && (reference.Options?.Self.Value as YamlMap)?.Find(name) is null)
            {
                setting.Warn($"The file has no full {name}, so that is generated.");
            }
        }

        return new WeatherSettings
        {
            Temperature = Sampled(Values(Channel.Temperature)),
            Wind = Sampled(Values(Channel.Wind)),
            Beam = Sampled(beam),
            Diffuse = Sampled(diffuse),
            SunLagSeconds = file.IrradianceLag.TotalSeconds,
            Station = station,
        };
    }

    /// <summary>
    /// The file's own intervals over the run and on to a year, since forecasts and a lasting devnet go past the end.
    /// </summary>
    private static TimeGrid GridFor(DataFile file, Calendar calendar)
    {
        var step = Math.Clamp((long)file.Interval.TotalSeconds, 1, 3600);
        var phase = calendar.SecondOf(file.Start);
        var first = phase + (Calendar.FloorDivide(-phase, step) * step);
        var wanted = Math.Max(calendar.Seconds + (2 * Day), step >= 600 ? 366L * Day : 0);
        var last = file.IsTypicalYear ? wanted : Math.Clamp(calendar.SecondOf(file.End), calendar.Seconds, wanted);
        var count = Math.Max((last - first) / step, (calendar.Seconds - first + step - 1) / step);
        return new TimeGrid(calendar.InstantAt(first), Duration.FromSeconds(step), (int)count);
    }

    /// <summary>
    /// Global light is split at the file's own interval, so that a finer step does not put it on a low sun.
    /// </summary>
    private static (double[] Beam, double[] Diffuse) Split(
        double[] global, double[]? beam, double[]? diffuse, TimeGrid grid, Location place)
    {
        var (beams, diffuses, step) =
            (new double[global.Length], new double[global.Length], (int)grid.Step.TotalSeconds);
        for (var i = 0; i < global.Length; i++)
        {
            var middle = grid.Start + (grid.Step * (i + 0.5));
            var sun = Climate.SunOver(middle.ToUnixTimeSeconds(), step, place);
            var sky =
                Sky.From(sun, middle.InUtc().DayOfYear, global[i], beam?[i] ?? double.NaN, diffuse?[i] ?? double.NaN);
            (beams[i], diffuses[i]) = (sky.Beam, Math.Max(0, sky.Global - (sky.Beam * Math.Max(sun.Up, 0))));
        }

        return (beams, diffuses);
    }
}
