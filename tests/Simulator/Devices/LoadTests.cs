using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Sites;
using Exchange.Tests.Simulator.Sites;

namespace Exchange.Tests.Simulator.Devices;

public class LoadTests
{
    private const string Prices =
        "tariff.import={'00:00': 0.30, '01:00': 0.10, '02:00': 0.40, '03:00': 0.15, '04:00': 0.16, '05:00': 0.35}";
    private const string Job = "type: appliance, kw: 1, runs_for: 2h, latest: '06:00'";

    [Theory]
    [InlineData("normal", 0.40)]
    [InlineData("prediction", 0.31)]
    [InlineData("prediction, interruptible: true", 0.25)]
    [InlineData("acceptance, max_price: 0.155", 0.31)]
    [InlineData("acceptance, max_price: 0.12, interruptible: true", 0.10)]
    [InlineData("acceptance, max_price: 0.05", 0)]
    public void An_appliance_pays_what_its_pattern_finds_at_any_slot_length(string pattern, double bill) =>
        Assert.All(["1h", "15m", "1m"], slot =>
            Assert.Equal(bill, new SiteRig($"{{{Job}, pattern: {pattern}}}", Prices, $"slot={slot}").Bill(), 0.001));

    [Theory]
    [InlineData("normal")]
    [InlineData("prediction")]
    [InlineData("prediction, interruptible: true")]
    public void A_job_is_done_once_a_night_inside_its_window_under_uncertain_prices(string pattern)
    {
        var nets = new SiteRig(
            $"{{type: appliance, kw: 3, runs_for: 100m, earliest: '22:20', latest: '03:30', pattern: {pattern}}}",
            "start=2026-01-01T12:00", "duration=5d", Prices, "participants.home.forecast={price_error: 0.1}").Nets();
        Assert.All(nets.Chunk(24), night => Assert.Equal((5000, 5000), (night.Sum(), night[10..16].Sum())));
    }

    [Fact]
    public void An_appliance_waits_for_its_own_surplus() => Assert.Equal(
        [0, 0, 0, 0, 0, 0],
        new SiteRig($"{{type: generator, kw: [0, 0, 0, 1, 1, 0]}}, {{{Job}, pattern: prediction}}").Nets());

    [Fact]
    public void An_interruptible_job_bids_its_threshold_and_runs_on_what_it_wins()
    {
        var rig = new SiteRig($"{{{Job}, pattern: prediction, interruptible: true}}", Prices);
        Assert.Equal([new Step(StepKind.Buy, new(1000), new(150_000))], rig.Plan().Flexibility.Steps.ToArray());
        Assert.Equal(400, rig.Deliver(bought: 400).Net.WattHours);
        Assert.Equal([1000, 0, 600, 0, 0], rig.Nets());
    }

    [Fact]
    public void Thresholds_are_the_differences_of_the_expected_costs()
    {
        Prospect[] later =
            [.. new[] { 0.3, 0.1, 0.4, 0.15, 0.2 }.Select(price => new Prospect(0, 3600, 0, price, 0, 0.08))];
        var errors = Enumerable.Range(-600, 1201).Select(
            step => (Size: step / 100.0, Weight: Math.Exp(-step * step / 2e4))).ToArray();
        double Cost(int from, int work)
        {
            if (work == 0 || work == later.Length - from)
            {
                return work == 0 ? 0 : later[from..].Sum(period => period.Import);
            }

            var (run, wait) = (Cost(from + 1, work - 1), Cost(from + 1, work));
            return errors.Sum(error => error.Weight * Math.Min(later[from].Import + (0.08 * error.Size) + run, wait))
                / errors.Sum(error => error.Weight);
        }

        var thresholds = new double[6];
        PriceThresholds.Fill(thresholds, later, 1);
        Assert.All(
            Enumerable.Range(1, 5),
            work => Assert.Equal(Cost(0, work) - Cost(0, work - 1), thresholds[work - 1], 1e-5));
        Assert.Equal(double.PositiveInfinity, thresholds[5]);
    }

    [Theory]
    [InlineData("home")]
    [InlineData("office")]
    [InlineData("shop")]
    [InlineData("hotel")]
    [InlineData("hospital")]
    public void A_profile_comes_to_its_annual_total(string profile) => Assert.InRange(
        new SiteRig(
            $"{{type: load, profile: {profile}, annual_kwh: 5000}}",
            "duration=365d").Total().Load.KilowattHours, 4925, 5075);

    [Fact]
    public void A_profile_is_the_same_at_any_step() => Assert.Equal(
        new SiteRig("{type: load, profile: home}").Nets(), new SiteRig(
            "{type: load, profile: home}", "step=10s").Nets());

    [Fact]
    public void An_office_is_quiet_at_weekends()
    {
        var week = new SiteRig("{type: load, profile: office}", "start=2026-01-05T00:00", "duration=7d").Nets();
        Assert.Equal(
            [true, true, true, true, true, false, false], week.Chunk(24).Select(day => day.Sum() > week.Sum() / 7));
    }

    [Fact]
    public void A_drawn_shape_follows_the_local_clock() => Assert.Equal(
        [500, 500, 1500, 1500, 1500, 1500],
        new SiteRig(
            "{type: load, profile: [1, 3], annual_kwh: 8760}", "timezone=Asia/Tokyo", "start=2026-01-01T10:00").Nets());

    [Fact]
    public void Shifting_moves_its_budget_from_the_dear_hour_to_the_cheap_one() => Assert.Equal(
        [1000, 1600, 400, 1000, 1000, 1000],
        new SiteRig("{type: load, kw: 1, shiftability: 0.1}", "tariff.import=[0.2, 0.1, 0.4, 0.2, 0.2, 0.2]").Nets());

    [Fact]
    public void Shifting_under_a_flat_price_levels_the_load_and_then_stops()
    {
        double[] load = [1, 5, 3];
        LoadShifting.Shift(load, [-0.1, -0.1, -0.1], 1);
        Assert.All(load, hour => Assert.Equal(3, hour, 0.09));
    }
}
