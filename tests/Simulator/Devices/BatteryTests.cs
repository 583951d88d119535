using Exchange.Rules;
using Exchange.Tests.Simulator.Sites;

namespace Exchange.Tests.Simulator.Devices;

public class BatteryTests
{
    [Fact]
    public void A_round_trip_loses_its_share_once()
    {
        var rig = new SiteRig(
            "{type: generator, kw: [5, 0]}, {type: load, kw: [0, 5]}, "
            + "{type: battery, efficiency: 0.9, soc: 0, reserve: 0}");
        Assert.Equal([0, 500], rig.Nets()[..2]);
    }

    [Theory]
    [InlineData("1h")]
    [InlineData("10s")]
    public void The_charge_never_passes_full(string step)
    {
        var rig = new SiteRig(
            "{type: generator, kw: 9}, {type: battery, kwh: 10, efficiency: 0.64, soc: 0.5}", $"step={step}");
        Assert.Equal([0.9, 1, 1, 1, 1, 1], rig.Each(_ => Math.Round(rig["battery"].Level!.Value, 9)));
    }

    [Fact]
    public void It_charges_at_its_power_limit_and_stops_at_its_reserve()
    {
        var rig = new SiteRig(
            "{type: generator, kw: [4, 4, 0, 0]}, {type: load, kw: [0, 0, 3, 5]}, "
            + "{type: battery, kwh: 10, kw: 3, efficiency: 0.81, soc: 0.2}",
            "duration=4h");
        Assert.Equal([-1000, -1000, 0, 2240], rig.Nets());
    }

    [Fact]
    public void It_sells_only_what_is_above_its_threshold_and_keeps_the_rest_for_emergencies()
    {
        var rig = new SiteRig("{type: battery, kwh: 10, efficiency: 1, soc: 0.8, sell_above: 0.65, emergency: true}");
        var outlook = rig.Plan();
        Assert.Equal([new Step(StepKind.Sell, new(1500), new(80_000))], outlook.Flexibility.Steps.ToArray());
        Assert.Equal(3500, outlook.Reserve.WattHours);
        Assert.Equal(-1500, rig.Deliver(sold: 1500).Net.WattHours);
        Assert.Equal(0, rig.Plan().Flexibility.Count);
    }

    [Fact]
    public void Energy_that_its_own_site_will_need_is_offered_at_the_import_price()
    {
        var rig =
            new SiteRig("{type: load, kw: 1}, {type: battery, kwh: 10, efficiency: 1, soc: 0.9, sell_above: 0.5}");
        Assert.Equal(
            [new Step(StepKind.Sell, new(2000), new(80_000)), new Step(StepKind.Sell, new(1000), new(300_000))],
            rig.Plan().Flexibility.Steps.ToArray());
    }

    [Fact]
    public void Only_the_battery_that_opted_in_answers_an_emergency()
    {
        var rig = new SiteRig("{type: battery, name: private}, {type: battery, name: willing, emergency: true}");
        rig.Plan();
        rig.Deliver(sold: 2000);
        Assert.Equal((0, -2000), (rig["private"].WattHours, rig["willing"].WattHours));
    }

    [Theory]
    [InlineData("neutral", 0.2, 3000)]
    [InlineData("neutral", 0.65, 1000)]
    [InlineData("seller", 0.05, 2000)]
    [InlineData("buyer", 0.35, 1400)]
    [InlineData("[{soc: 0.5, request: 0.25, offer: 0}, {soc: 0, request: 2, offer: 0}]", 0.5, 500)]
    [InlineData("neutral, caps: [{from: '22:00', until: '06:00', request: 0.5}]", 0.3, 1000)]
    [InlineData("neutral, caps: [{from: '17:00', until: '21:00', request: 0.5}]", 0.3, 3000)]
    public void A_table_scales_the_deficit_that_is_asked_for(string policy, double soc, long asked)
    {
        var rig = new SiteRig(
            FormattableString.Invariant($"{{type: load, kw: 2}}, {{type: battery, soc: {soc}, policy: {policy}}}"));
        Assert.Equal(asked, rig.Step().Net.WattHours);
    }

    [Fact]
    public void A_table_scales_the_surplus_that_is_offered_and_stores_what_is_unsold()
    {
        var rig = new SiteRig("{type: generator, kw: 2}, {type: battery, kwh: 20, soc: 0.8, policy: seller}");
        Assert.Equal([new Step(StepKind.Sell, new(4000), new(80_000))], rig.Plan().Flexibility.Steps.ToArray());
        Assert.Equal(-500, rig.Deliver(sold: 500).Net.WattHours);
        Assert.Equal(1500, rig["battery"].WattHours);
    }
}
