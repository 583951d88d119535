using Exchange.Rules;
using Exchange.Tests.Simulator.Sites;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Devices;

public class GeneratorTests
{
    [Fact]
    public void Panels_are_within_three_per_cent_of_PVWatts_over_the_year_and_in_each_month()
    {
        var path = Checkout.Shared("data/weather/pvwatts_8760_rackmount.csv");
        var rig = new SiteRig(
            "{type: pv, kw: 4, tilt: 20, losses: 0.1408}",
            $"weather={path}",
            "timezone=Etc/GMT+7",
            "start=2019-01-01T00:00",
            "duration=365d");
        var rows = File.ReadLines(path).Select(
            line => line.Replace("\"", "").Split(',')).Where(cells => int.TryParse(cells[0], out _));
        var hours = rows.Zip(
            rig.Nets(), (cells, net) => (Month: cells[0], Theirs: double.Parse(cells[^1], null), Ours: -net)).ToList();

        Assert.Equal(8760, hours.Count);
        Assert.All(hours.GroupBy(hour => hour.Month), month =>
            Assert.InRange(month.Sum(hour => hour.Ours) / month.Sum(hour => hour.Theirs), 0.97, 1.03));
    }

    [Fact]
    public void A_bare_irradiance_is_the_light_on_the_panels_and_the_inverter_clips() => Assert.Equal(
        [0, -2064, -4167],
        new SiteRig("{type: pv, kw: 5}", "weather.irradiance=[0, 500, 1200]", "duration=3h").Nets());

    [Fact]
    public void Panels_face_the_equator_unless_told_otherwise()
    {
        static long Made(string keys) =>
            new SiteRig(
                $"{{type: pv, kw: 5{keys}}}",
                "timezone=Pacific/Auckland",
                "start=2026-06-01T00:00",
                "duration=5d").Total().Generation.WattHours;
        Assert.Equal(Made(", azimuth: 0"), Made(""));
        Assert.True(Made("") > 1.5 * Made(", azimuth: 180"));
    }

    [Fact]
    public void A_turbine_starts_reaches_its_rating_and_stops_in_a_storm() => Assert.Equal(
        [0, -10_000, -10_000, 0],
        new SiteRig(
            "{type: wind, kw: 10, hub_m: 40, shear: 0.5}", "weather.wind=[1.4, 6, 12, 13]", "duration=4h").Nets());

    [Fact]
    public void A_power_curve_is_read_from_a_file_with_its_units_and_its_standby()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("curve.csv", "Wind Speed [m/s];Power [W];Cp [-]\n1;-20;0\n5;1000;0,3\n9,0;3000;0,3\n");
        Assert.Equal(
            [20, -2000, 0], new SiteRig(
                $"{{type: wind, curve: '{path}', hub_m: 10}}", "weather.wind=[1, 7, 10]", "duration=3h").Nets());

        scratch.Write("curve.csv", "speed,power\n1,0\n-5,1\n");
        Assert.Equal(3, Assert.Throws<BadInputException>(() => SiteRig.Load($"{{type: wind, curve: '{path}'}}")).Line);
    }

    [Fact]
    public void A_connection_fails_at_random_about_as_often_as_stated()
    {
        var rig = new SiteRig("{type: grid, kw: 1, outages_per_year: 365, outage_for: 2h}", "duration=365d");
        Assert.InRange(
            rig.Each(_ => rig.Outlook.Flexibility.Steps is [.., { Energy.WattHours: 1000 }] ? 0 : 1).Sum(), 600, 850);
    }
}
