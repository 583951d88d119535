using System.Text.Json;
using Exchange.Rules;
using Exchange.Simulator.Sites;

namespace Exchange.Tests.Simulator.Sites;

public class SiteTests
{
    private const string Forecast = "participants.home.forecast=";

    [Theory]
    [InlineData("1h")]
    [InlineData("15m")]
    [InlineData("1m")]
    [InlineData("1s")]
    public void Watts_are_not_taken_for_watt_hours_at_any_slot_length(string slot)
    {
        var rig = new SiteRig(
            "{type: load, kw: 1.7}, {type: generator, kw: 0.3}, {type: battery, kwh: 100, kw: 0.4}",
            $"slot={slot}",
            "duration=2h");
        var total = rig.Total();
        Assert.Equal((3400, 600, 2000), (total.Load.WattHours, total.Generation.WattHours, total.Net.WattHours));
    }

    [Fact]
    public void The_meter_carries_fractions_forward() =>
        Assert.Equal([0, 1, 0, 1, 0, 0], new SiteRig("{type: load, kw: 0.0004}").Nets());

    [Fact]
    public void A_surplus_is_curtailed_at_a_negative_price_unless_a_peer_takes_it()
    {
        var rig = new SiteRig("{type: generator, kw: 5}, {type: load, kw: 1}", "tariff.export=-0.05");
        Assert.Equal([new Step(StepKind.Sell, new(4000), Price.Zero)], rig.Plan().Flexibility.Steps.ToArray());
        Assert.Equal(new Delivery(new(1000), new(5000), new(-1500), default, new(2500)), rig.Deliver(sold: 1500));
        Assert.Equal(new Delivery(new(1000), new(5000), default, default, new(4000)), rig.Step());
    }

    [Fact]
    public void A_generator_that_cannot_be_turned_down_exports_at_a_negative_price() =>
        Assert.Equal(
            -5000, new SiteRig("{type: generator, kw: 5, curtail: false}", "tariff.export=-0.05").Step().Net.WattHours);

    [Fact]
    public void A_device_that_fails_in_mid_slot_stops_at_once()
    {
        var rig = new SiteRig("{type: generator, kw: 4}, {type: load, kw: 1}");
        rig.Plan();
        Assert.Equal(-750, rig.Site.Run(900).Net.WattHours);
        rig.Site.SetFailed("generator", true);
        Assert.Equal(750, rig.Site.Run().Net.WattHours);
        Assert.Contains(
            "generator", Assert.Throws<BadInputException>(() => rig.Site.SetFailed("generatr", true)).Remedy);
    }

    [Fact]
    public void A_tank_whose_load_is_shed_stays_cold_even_second_by_second()
    {
        var rig = new SiteRig("{type: water-heater, kw: 1, initial: 30, loss_w_per_k: 0}");
        rig.Plan();
        for (var second = 0; second < 3600; second++)
        {
            Assert.Equal(Energy.Zero, rig.Site.Run(1, new Dispatch(Shed: rig.Site.Look(1).Sheddable)).Net);
        }

        Assert.Equal(30, rig["water-heater"].Level!.Value, 0.02);
    }

    [Fact]
    public void A_small_battery_gives_its_full_power_second_by_second()
    {
        var rig = new SiteRig("{type: battery, kwh: 10, kw: 2, efficiency: 1}");
        rig.Plan();
        var net =
            Enumerable.Range(0, 1800).Sum(_ => rig.Site.Run(1, new Dispatch(-rig.Site.Look(1).CanGive)).Net.WattHours);
        Assert.Equal((-1000, 4), (net, Math.Round(rig.Site.StoredKwh, 6)));
    }

    [Theory]
    [InlineData(55, 10, 1000)]
    [InlineData(45, 10, 0)]
    [InlineData(55, 0, 0)]
    public void An_off_window_is_offered_only_within_comfort(int initial, int comfort, long offered)
    {
        var rig = new SiteRig($"{{type: water-heater, initial: {initial}, comfort: {comfort}}}");
        rig.Plan();
        Assert.Equal(offered, rig.Site.Look(900).OffWindow.WattHours);
    }

    [Fact]
    public void New_settings_keep_the_state_within_their_bounds()
    {
        var (before, after) =
            (new SiteRig("{type: battery, kwh: 10, soc: 0.8}"), new SiteRig("{type: battery, kwh: 5}"));
        after.Site.Restore(before.Site.Save());
        Assert.Equal(5, after.Site.StoredKwh);
    }

    [Fact]
    public void A_state_of_version_1_still_opens_and_a_later_one_is_refused()
    {
        var state = JsonSerializer.Deserialize<SiteState>(
            """
            {"Version": 1, "Remainders": [0, 0, 0, 0, 0, 0, 0], "History": [],
             "Devices": [{"Name": "battery", "Failed": false, "Values": [7000]}]}
            """)!;
        var site = new SiteRig("{type: battery}").Site;
        site.Restore(state);
        Assert.Equal(7, site.StoredKwh);
        Assert.Throws<BadInputException>(() => site.Restore(state with { Version = 2 }));
    }

    [Fact]
    public void Persistence_expects_the_slot_just_past()
    {
        var rig = new SiteRig("{type: load, kw: [1, 2, 3]}", Forecast + "persistence");
        Assert.Equal([0, 1000, 2000, 3000, 1000, 2000], rig.Each(_ => rig.Outlook.Net.WattHours));
    }

    [Fact]
    public void Yesterday_expects_the_same_time_a_day_before()
    {
        var rig = new SiteRig("{type: load, kw: [1, 2, 3, 4, 5]}", Forecast + "yesterday", "duration=3d");
        var slots = rig.Each(slot => (Expected: rig.Outlook.Net, slot.Net));
        Assert.Equal(slots[..48].Select(slot => slot.Net), slots[24..].Select(slot => slot.Expected));
    }

    [Fact]
    public void A_forecast_with_errors_is_unbiased_and_has_the_stated_spread()
    {
        var rig = new SiteRig("{type: load, kw: 10}", Forecast + "{error: 0.1}", "duration=100d");
        var errors = rig.Each(slot => (rig.Outlook.Net - slot.Net).WattHours / 10_000.0);
        Assert.Equal(0, errors.Average(), 0.01);
        Assert.Equal(0.1, Math.Sqrt(errors.Average(error => error * error)), 0.01);
    }

    [Theory]
    [InlineData("persistence")]
    [InlineData("yesterday")]
    public void A_forecast_from_the_past_does_not_see_the_future(string forecast)
    {
        string Bids(int later)
        {
            var rig = new SiteRig(
                $"{{type: load, kw: [1, 2, {later}, {later}, {later}, {later}]}}, {{type: battery, policy: optimal}}",
                Forecast + forecast,
                "tariff.import=[0.1, 0.2, 0.3, 0.5]");
            return string.Join(
                ';',
                rig.Each(_ => $"{rig.Outlook.Net} {string.Join(',', rig.Outlook.Flexibility.Steps.ToArray())}")[..3]);
        }

        Assert.Equal(Bids(0), Bids(9));
    }

    [Fact]
    public void A_slot_allocates_nothing()
    {
        var rig = new SiteRig(
            "{type: load, profile: home, shiftability: 0.1}, {type: pv, kw: 5}, {type: battery, policy: optimal}, "
            + "{type: water-heater, showers: 2}, {type: ev, policy: optimal}, {type: battery, policy: neutral}",
            "duration=9d");
        void Run(int slots)
        {
            for (var slot = 0; slot < slots; slot++)
            {
                rig.Plan();
                rig.Deliver(bought: 100);
            }
        }

        Run(7 * 24);
        var before = GC.GetAllocatedBytesForCurrentThread();
        Run(24);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}
