using Exchange.Rules;
using Exchange.Tests.Simulator.Sites;

namespace Exchange.Tests.Simulator.Devices;

public class DeviceKeyTests
{
    [Theory]
    [InlineData("{type: battery, efficiency: 1.2}", "from 0.01 to 1")]
    [InlineData("{type: battery, reserve: 12}", "from 0 to 1")]
    [InlineData("{type: battery, policy: lease, buy_at: 0.95}", "under 0.9")]
    [InlineData("{type: battery, policy: optimum}", "optimal")]
    [InlineData("{type: battery, policy: []}", "one row or more")]
    [InlineData("{type: appliance, runs_for: 3h, earliest: '23:00', latest: '01:00'}", "from 1s to 2h")]
    [InlineData("{type: appliance, pattern: acceptance}", "max_price")]
    [InlineData("{type: pv, kw: 5, tilt: 120}", "from 0 to 90")]
    [InlineData("{type: pv}", "'kw' is missing")]
    [InlineData("{type: load}", "no size")]
    [InlineData("{type: load, kw: 1, profile: home}", "Remove one")]
    [InlineData("{type: load, profile: [1, 2]}", "annual_kwh")]
    [InlineData("{type: load, profile: [0, 0], annual_kwh: 1}", "above zero")]
    [InlineData("{type: ev, kwh: 10, trip_kwh: 9}", "from 0 to 8")]
    [InlineData("{type: wind, kw: 1, cut_in: 15}", "more than 15")]
    [InlineData("{type: wind}", "'kw' is missing")]
    [InlineData("{type: chp, kw: 1, mode: heat-led}", "heat-load")]
    [InlineData("{type: batery}", "battery")]
    [InlineData("{type: pv, kw: 1, name: a}, {type: battery, name: a}", "taken")]
    public void An_impossible_device_is_refused_with_its_line_and_what_is_allowed(string devices, string says)
    {
        var error = Assert.Throws<BadInputException>(() => SiteRig.Load(devices));
        Assert.Equal(6, error.Line);
        Assert.Contains(says, error.Message);
    }

    [Fact]
    public void Devices_of_one_type_are_numbered() => Assert.Equal(
        ["load", "load-3", "load-2"],
        new SiteRig("{type: load, kw: 1}, {type: load, kw: 1}, {type: pv, kw: 1, name: load-2}")
            .Site.Devices.Select(device => device.Name));

    [Fact]
    public void A_key_that_would_do_nothing_is_reported() =>
        Assert.Contains("no effect", Assert.Single(SiteRig.Load("{type: battery, buy_at: 0.4}").Warnings));
}
