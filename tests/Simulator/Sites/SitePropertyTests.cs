using System.Text.Json;
using CsCheck;
using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Sites;

namespace Exchange.Tests.Simulator.Sites;

public class SitePropertyTests
{
    private static readonly Gen<string> s_sites = RandomSites.Of(RandomSites.Any);

    private static readonly Gen<string[]> s_settings = Gen.Select(
        Gen.OneOf<string[]>(["slot=1h"], ["slot=15m"], ["slot=30m", "step=5m"], ["slot=10m", "duration=9h"]),
        Gen.OneOf("0.08", "[0.05, -0.04, 0.4]"),
        Gen.OneOf("0.3", "{'00:00': 0.12, '07:00': 0.3, '17:00': 0.45}"),
        (time, export, import) => (string[])
            ["start=2026-06-10", "duration=30h", .. time, $"tariff.export={export}", $"tariff.import={import}"]);

    private static readonly Gen<string> s_forecast =
        Gen.OneOf("perfect", "persistence", "yesterday", "{error: 0.2, price_error: 0.02}")
            .Select(forecast => $"participants.home.forecast={forecast}");

    [Fact]
    public void Energy_balances_and_states_keep_their_bounds_whatever_is_won_or_dispatched() =>
        Gen.Select(s_sites, s_settings, s_forecast, Gen.Int).Check(150, (devices, settings, forecast, seed) =>
        {
            var (rig, random) = (new SiteRig(devices, [.. settings, forecast]), new Random(seed));
            var (metered, physical, stored) = (0L, 0.0, rig.Site.StoredKwh * 1000);
            while (rig.Next.Number < rig.Scenario.Calendar.Count)
            {
                var order = OrderFor(rig, islanded: random.Next(4) == 0);
                rig.Site.Follow(SomeOf(order, random));
                var first = random.Next(1, rig.Scenario.Calendar.SlotSeconds);
                metered += RunDisturbed(rig.Site, first, random) + rig.Site.Run().Net.WattHours;
                physical += rig.Site.Devices.Sum(device => device.WattHours);
                stored += rig.Site.Devices.OfType<Storage>().Sum(store => store.WattHours);

                Assert.InRange(metered - physical, -15, 15);
                Assert.True(rig.Site.StoredKwh * 1000 <= stored + 1e-3, "A battery holds more than it was given.");
                Assert.All(rig.Site.Devices.Where(device => device.Level is not null), device =>
                    Assert.InRange(device.Level!.Value, 0, device is Thermostat ? 60.5001 : 1));
            }
        });

    [Fact]
    public void A_perfect_forecast_is_right_to_the_watt_hour() =>
        Gen.Select(s_sites, s_settings).Check(100, (devices, settings) =>
        {
            var rig = new SiteRig(devices, settings);
            Assert.All(rig.Each(slot => (rig.Outlook.Net, slot.Net)), pair => Assert.Equal(pair.Item1, pair.Item2));
        });

    [Fact]
    public void Devices_deliver_the_flexibility_that_was_won()
    {
        var devices = Gen.Select(
            RandomSites.Of(Gen.OneOf(RandomSites.Passive, RandomSites.Appliance)),
            RandomSites.Battery("own", "own, sell_above: 0.3", "optimal", "lease", "seller"),
            (others, battery) => $"{others}, {battery}");
        Gen.Select(devices, Gen.Int).Check(150, (site, seed) =>
        {
            var (rig, random) =
                (new SiteRig(site, "start=2026-06-10T00:00", "duration=1d", "slot=30m"), new Random(seed));
            while (rig.Next.Number < rig.Scenario.Calendar.Count)
            {
                var award = SomeOf(OrderFor(rig, islanded: false), random);
                var (firm, position) = (rig.Outlook.Net.WattHours, award.Position.WattHours);
                var promised = position > Math.Max(firm, 0) || position < Math.Min(firm, 0) ? position : firm;
                rig.Site.Follow(award);
                Assert.InRange(rig.Site.Run().Net.WattHours, promised - 4, promised + 4);
            }
        });
    }

    [Fact]
    public void A_site_restored_from_json_carries_on_as_if_it_had_never_stopped() =>
        Gen.Select(s_sites, s_settings, s_forecast, Gen.Int[1, 29]).Check(80, (devices, settings, forecast, slots) =>
        {
            var (first, second) =
                (new SiteRig(devices, [.. settings, forecast]), new SiteRig(devices, [.. settings, forecast]));
            while (first.Next.Number < slots)
            {
                first.Step();
            }

            second.Site.Restore(JsonSerializer.Deserialize<SiteState>(JsonSerializer.Serialize(first.Site.Save()))!);
            second.Next = first.Next;
            Assert.Equal(
                first.Each(slot => (first.Outlook.Net, slot)), second.Each(slot => (second.Outlook.Net, slot)));
        });

    [Fact]
    public void A_site_that_does_not_follow_awards_ignores_them() =>
        Gen.Select(s_sites, s_settings).Check(80, (devices, settings) =>
        {
            var rig = new SiteRig(devices, settings);
            var flexibility = rig.Each(_ => rig.Outlook.Flexibility.Count + rig.Outlook.Reserve.WattHours).Sum();
            Assert.True(rig.Site.FollowsAwards || flexibility == 0);
        });

    private static Curve OrderFor(SiteRig rig, bool islanded)
    {
        Curve order = default;
        new TariffStrategy().Bid(rig.Plan(islanded), new SlotTerms(rig.Next - 1, rig.Rate), ref order);
        return order;
    }

    private static Award SomeOf(in Curve order, Random random)
    {
        var kind = random.Next(2) == 0 ? StepKind.Buy : StepKind.Sell;
        var most = order.Steps.ToArray().Where(step => step.Kind == kind).Sum(step => step.Energy.WattHours);
        var won = new Energy(random.NextInt64(most + 1));
        return kind == StepKind.Buy ? new Award { Bought = won } : new Award { Sold = won };
    }

    private static long RunDisturbed(Site site, int seconds, Random random)
    {
        Energy Some(Energy most) => new(random.Next(3) == 0 ? random.NextInt64(most.WattHours + 1) : 0);
        var room = site.Look(seconds);
        Assert.True(room.Net - room.CanGive - room.Sheddable <= Energy.Zero);
        Assert.True(room.Net + room.CanTake + room.Curtailable >= Energy.Zero);

        var (reserve, paused) = (Some(room.Reserve), Some(room.OffWindow));
        var battery = random.Next(2) == 0 ? Some(room.CanTake) : -Some(room.CanGive - reserve);
        var dispatch = new Dispatch(battery, reserve, paused, Some(room.Sheddable - paused), Some(room.Curtailable));
        var net = site.Run(seconds, dispatch).Net;
        Assert.Equal(room.Net + battery - reserve - paused - dispatch.Shed + dispatch.Curtail, net);
        return net.WattHours;
    }
}
