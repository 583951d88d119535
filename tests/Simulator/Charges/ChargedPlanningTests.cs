using CsCheck;
using Exchange.Simulator.Results;
using Exchange.Tests.Simulator.Sites;
using static Exchange.Tests.Simulator.Charges.Charged;

namespace Exchange.Tests.Simulator.Charges;

public sealed class ChargedPlanningTests
{
    private const string Shop = """
        start: 2026-06-01T00:00
        duration: 30d
        tariff: {import: 0.30, export: 0.08, charges: [{name: capacity, per_kw_month: 10}]}
        participants:
          - name: shop
            devices:
              - {type: load, kw: {"00:00": 2, "18:00": 8, "20:00": 2}}
              - {type: battery, kwh: 8, kw: 5, efficiency: 0.9, soc: 0, reserve: 0, policy: optimal}

        """;

    private const string CheapNights = """tariff.import={"00:00": 0.10, "02:00": 0.30}""";

    [Fact]
    public void Battery_shaves_the_peak_as_far_as_it_holds_energy()
    {
        // It gives 8 × √0.9 kWh over the two hours.
        Assert.InRange(PeakKw(Run(Shop)), 4.2m, 4.25m);
    }

    [Fact]
    public void Battery_rests_where_its_losses_would_cost_more_than_the_peak() =>
        Assert.Equal(8, PeakKw(Run(Shop, "tariff.charges.capacity.per_kw_month=0.5")));

    [Fact]
    public void Battery_raises_the_peak_in_cheap_hours_only_where_that_pays()
    {
        Assert.InRange(PeakKw(Run(Shop, CheapNights, "tariff.charges.capacity.per_kw_month=5")), 6.2m, 6.25m);
        Assert.InRange(PeakKw(Run(Shop, CheapNights, "tariff.charges.capacity.per_kw_month=20")), 4.2m, 4.25m);
    }

    [Fact]
    public void Battery_holds_its_limit_against_a_load_that_it_did_not_foresee()
    {
        var run = Run(Shop, "participants.shop.forecast={error: 0.2}", "participants.shop.devices.battery.kwh=20");

        Assert.InRange(PeakKw(run), 3, 6.5m);
    }

    [Fact]
    public void Battery_moves_energy_to_the_hours_of_a_low_network_charge()
    {
        const string Nights = """tariff.charges=[{name: network, per_kwh: {"00:00": 0.01, "06:00": 0.15}}]""";

        var (planned, idle) = (Run(Shop, Nights), Run(Shop, Nights, "participants.shop.devices.battery.kwh=0"));

        Assert.True(planned.Community.Bill < idle.Community.Bill - 15);
    }

    [Fact]
    public void Battery_plans_the_bill_alone_by_the_tariff_for_that()
    {
        const string Nights = """{"00:00": 0.10, "06:00": 0.30}""";

        Assert.Equal(
            Run(Shop, $"tariff.import={Nights}", "duration=3d").Community.Bill,
            Run(Shop, $"tariff.alone.import={Nights}", "duration=3d").Community.BillAlone);
    }

    [Fact]
    public void With_perfect_forecasts_nobody_pays_more_than_alone() => Gen.Select(
        Gen.Int[0, 15], Gen.Int[-12, 20], Gen.Int[0, 25], Gen.Int[1, 1000]).Check(
        25,
        (network, peers, vat, seed) =>
        {
            var run = Run($$"""
                start: 2026-06-01T00:00
                duration: 2d
                seed: {{seed}}
                location: {latitude: 48, longitude: 16}
                tariff:
                  import: {"00:00": 0.12, "07:00": 0.22}
                  export: 0.04
                  vat: {{vat}}e-2
                  charges:
                    - {name: network, per_kwh: {{network}}e-2, peers: {{peers}}e-2, vat: {{seed % 2 == 0}}}
                    - {name: levy, per_kwh: 0.02}
                participants:
                  - {name: roof, devices: [{type: pv, kw: 6}]}
                  - {name: flat, count: 3, devices: [{type: load, profile: home, annual_kwh: 4000}]}
                  - name: store
                    devices: [{type: load, kw: 1}, {type: battery, kwh: 6, kw: 2, soc: 0, reserve: 0, policy: optimal}]

                """);

            Assert.All(run.Participants.Values, member => Assert.True(member.Saving > -0.001m, $"{member}"));
        });

    private static decimal PeakKw(Summary run) => run.Indicators.Exchange.PeakImportKw;
}
