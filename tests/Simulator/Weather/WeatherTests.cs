using Exchange.Rules;
using Exchange.Simulator.Weather;
using Exchange.Tests.Simulator.Sites;
using Exchange.Tests.Support;
using NodaTime.Text;

namespace Exchange.Tests.Simulator.Weather;

public class WeatherTests
{
    [Fact]
    public void The_sun_is_within_a_twentieth_of_a_degree_of_the_reference()
    {
        var rows = File.ReadLines(Checkout.Shared("data/weather/spa_reference_testdata.csv"))
            .Where(line => line is ['1' or '2', ..])
            .Select(line => line.Split(','))
            .Select(cells => (
                Time: InstantPattern.General.Parse(cells[0]).Value,
                Numbers: cells[1..].Select(double.Parse).ToArray()))
            .Where(row => row.Time.InUtc().Year is >= 1950 and <= 2050)
            .ToList();
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            var sun = Sun.At(row.Time, new Location(row.Numbers[0], row.Numbers[1]));
            var across =
                Math.IEEERemainder(sun.Azimuth - row.Numbers[2], 360) * Math.Sin(double.DegreesToRadians(sun.Zenith));
            Assert.InRange(double.Hypot(across, sun.Zenith - row.Numbers[3]), 0, 0.05);
        });
    }

    [Theory]
    [InlineData("Europe/Berlin", 950, 1250, 8, 11)]
    [InlineData("Europe/Madrid", 1450, 1900, 14, 18)]
    [InlineData("Pacific/Honolulu", 1750, 2200, 22, 27)]
    [InlineData("Pacific/Auckland", 1450, 1950, 14, 20)]
    public void Generated_years_are_plausible_for_their_place(
        string zone, int least, int most, int coldest, int warmest)
    {
        var hours = Hours($"timezone={zone}", "duration=365d");
        Assert.InRange(hours.Sum(hour => hour.Global) / 1000, least, most);
        Assert.InRange(hours.Average(hour => hour.Temperature), coldest, warmest);
        Assert.InRange(hours.Average(hour => hour.Wind), 3.5, 5.5);

        var (january, july) = (hours[..744], hours[4344..5088]);
        var southern = zone == "Pacific/Auckland";
        Assert.Equal(southern, january.Sum(hour => hour.Temperature) > july.Sum(hour => hour.Temperature));
        Assert.Equal(southern, january.Sum(hour => hour.Global) > july.Sum(hour => hour.Global));
    }

    [Fact]
    public void Generated_weather_depends_on_the_seed_but_not_on_the_start()
    {
        var day = Hours("start=2026-05-02T00:00", "duration=1d");
        Assert.Equal(day, Hours("start=2026-05-01T00:00", "duration=2d")[24..]);
        Assert.NotEqual(day, Hours("start=2026-05-02T00:00", "duration=1d", "seed=2"));
    }

    [Fact]
    public void The_polar_night_is_dark() =>
        Assert.All(Hours("location={latitude: 90, longitude: 0}", "duration=2d"), hour => Assert.Equal(0, hour.Global));

    [Theory]
    [InlineData("723170TYA.CSV", 1566)]
    [InlineData("tmy_45.000_8.000_2005_2023.csv", 1436)]
    [InlineData("tmy_45.000_8.000_2005_2023.epw", 1436)]
    public void A_typical_year_is_laid_on_any_year(string file, double irradiation) => Assert.InRange(
        Hours(
            $"weather={Checkout.Shared($"data/weather/{file}")}",
            "start=2031-09-01T00:00",
            "duration=365d").Sum(hour => hour.Global) / 1000,
        irradiation * 0.98,
        irradiation * 1.02);

    [Fact]
    public void A_file_with_global_light_alone_keeps_it_and_says_what_is_generated()
    {
        using var scratch = new Scratch();
        var path =
            scratch.Write("w.csv", "time,ghi\n2026-06-01T10:00Z,700\n2026-06-01T11:00Z,200\n2026-06-01T12:00Z,800\n");
        string[] settings = [$"weather={path}", "start=2026-06-01T10:00", "duration=3h"];
        Assert.Equal([700, 200, 800], Hours(settings).Select(hour => Math.Round(hour.Global, 6)));
        Assert.Contains(
            SiteRig.Load("{type: pv, kw: 1}", settings).Warnings, warning => warning.Contains("temperature"));
        Assert.Throws<BadInputException>(() => SiteRig.Load("{type: pv, kw: 1}", [.. settings, "duration=2d"]));
    }

    private static List<(double Global, double Temperature, double Wind)> Hours(params string[] settings)
    {
        var scenario = SiteRig.Load("{type: load, kw: 1}", settings);
        var (climate, conditions) = (Climate.Of(scenario), new Conditions());
        return [.. Enumerable.Range(0, scenario.Calendar.Count).Select(hour =>
        {
            climate.Describe(hour * 3600L, 3600, conditions);
            return (conditions.Sky.Global, conditions.Temperature, conditions.Wind);
        })];
    }
}
