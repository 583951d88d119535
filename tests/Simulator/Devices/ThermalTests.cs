using Exchange.Tests.Simulator.Sites;

namespace Exchange.Tests.Simulator.Devices;

public class ThermalTests
{
    [Fact]
    public void An_air_conditioner_removes_what_the_walls_let_in()
    {
        var rig = new SiteRig("{type: air-conditioner, initial: 21}", "weather.temperature=35", "duration=1d");
        Assert.Equal(76 / 3.0 * 14 * 24 / 3, rig.Total().Load.WattHours, 6.0);
        Assert.InRange(rig["air-conditioner"].Level!.Value, 20.5, 21.5);
    }

    [Fact]
    public void A_tank_takes_the_heat_that_its_water_needs() => Assert.Equal(
        210 * 4186 * 34 / 3600.0, new SiteRig(
            "{type: water-heater, initial: 26.5, loss_w_per_k: 0}").Total().Load.WattHours, 1.0);

    [Fact]
    public void A_draw_mixes_cold_water_into_the_tank()
    {
        var rig = new SiteRig("{type: water-heater, kw: 0, loss_w_per_k: 0, draw_lpm: {'00:00': 7.2, '00:10': 0}}");
        rig.Step();
        Assert.Equal(26.5 + (33.5 * Math.Exp(-72 / 210.0)), rig["water-heater"].Level!.Value, 1e-9);
    }

    [Theory]
    [InlineData("{type: air-conditioner}")]
    [InlineData("{type: air-conditioner, volume_m3: 0.5}")]
    [InlineData("{type: air-conditioner, kw: 0.2, thermal_mass_kwh_per_k: 2}")]
    [InlineData("{type: water-heater, showers: 4, draw_lpm: [0, 0.3]}")]
    [InlineData("{type: heat-pump, setpoint: 35, thermal_mass_kwh_per_k: 0.3}")]
    public void A_thermostat_agrees_at_a_second_and_at_an_hour(string device)
    {
        List<(long Net, double Level)> Run(string step)
        {
            var rig = new SiteRig(device, "weather.temperature=[35, 28, 15]", "duration=12h", $"step={step}");
            return rig.Each(slot => (slot.Net.WattHours, rig.Site.Devices[0].Level!.Value));
        }

        Assert.All(Run("1s").Zip(Run("1h")), pair =>
        {
            Assert.Equal(pair.First.Net, pair.Second.Net, 1.0);
            Assert.Equal(pair.First.Level, pair.Second.Level, 0.01);
        });
    }

    [Fact]
    public void A_heat_pump_needs_more_in_the_cold_and_leaves_the_rest_to_the_boiler()
    {
        var rig = new SiteRig(
            "{type: heat-pump, kw: 7}, {type: heat-load, kw: [7, 9]}", "weather.temperature=[7, -12]", "duration=2h");
        Assert.Equal(
            [(2000, 0), (3000, 2000)], rig.Each(slot => (slot.Net.WattHours, Math.Round(rig.Site.HeatWanted))));
    }

    [Theory]
    [InlineData("heat-led", -1000, 0)]
    [InlineData("flat", -4000, -6000)]
    public void Heat_and_power_come_in_their_ratio(string mode, long net, double heat)
    {
        var rig = new SiteRig($"{{type: chp, kw: 4, heat_ratio: 2, mode: {mode}}}, {{type: heat-load, kw: 2}}");
        Assert.Equal((net, heat), (rig.Step().Net.WattHours, Math.Round(rig.Site.HeatWanted)));
    }
}
