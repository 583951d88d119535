using CsCheck;
using Exchange.Rules;
using Exchange.Tests.Simulator.Sites;
using Google.OrTools.LinearSolver;
using static System.FormattableString;

namespace Exchange.Tests.Simulator.Devices;

public class PlannerTests
{
    private const double Export = 0.05;

    private static readonly Gen<(double Net, double Import)[]> s_hours =
        Gen.Select(Gen.Int[-40, 40], Gen.Int[6, 60], (net, price) => (net / 10.0, price / 100.0)).Array[2, 24];

    [Fact]
    public void An_optimal_battery_matches_a_linear_programme() =>
        Gen.Select(s_hours, Gen.Int[1, 15], Gen.Int[1, 6], Gen.Int[70, 100]).Check(100, (hours, kwh, kw, percent) =>
        {
            var rig = Rig(
                hours,
                Invariant($"{{type: battery, kwh: {kwh}, kw: {kw}, efficiency: {percent / 100.0}, policy: optimal}}"));
            var best = Optimum(hours, kw, kw, Math.Sqrt(percent / 100.0), (0.5 * kwh, 0.1 * kwh, kwh, 0.1 * kwh));
            Assert.Equal(best, rig.Bill(), 0.005);
        });

    [Fact]
    public void An_optimal_car_matches_a_linear_programme() =>
        Gen.Select(s_hours.Where(hours => hours.Length is >= 5 and < 23), Gen.Int[4, 11]).Check(60, (hours, kw) =>
        {
            var rig = Rig(
                hours,
                $"{{type: ev, kw: {kw}, soc: 0.5, leaves: '{hours.Length}:00', returns: '23:30', policy: optimal}}");
            Assert.Equal(Optimum(hours, kw, 0, 0.9, (30, 0, 48, 48)), rig.Bill(), 0.005);
        });

    [Theory]
    [InlineData("2026-03-29", 23)]
    [InlineData("2026-10-25", 25)]
    public void Plans_hold_on_the_days_when_the_clocks_change(string day, int hours)
    {
        string[] settings =
        [
            "timezone=Europe/Berlin", $"start={day}T00:00", $"duration={hours}h",
            "tariff.import={'00:00': 0.3, '05:00': 0.1, '06:00': 0.3, '23:00': 0.5}",
        ];
        var (cheap, last) = (5 + hours - 24, hours - 1);
        long[] OnlyAt(int hour) => [.. Enumerable.Range(0, hours).Select(each => each == hour ? 2000L : 0)];

        var battery = new SiteRig(
            "{type: load, kw: {'00:00': 0, '23:00': 2}}, "
            + "{type: battery, efficiency: 1, soc: 0, reserve: 0, policy: optimal}",
            settings);
        Assert.Equal(OnlyAt(cheap), battery.Nets());
        Assert.Equal(OnlyAt(cheap), new SiteRig("{type: appliance, kw: 2, pattern: prediction}", settings).Nets());
        Assert.Equal(OnlyAt(last), new SiteRig("{type: appliance, kw: 2, earliest: '23:00'}", settings).Nets());
        Assert.Equal(
            OnlyAt(cheap),
            new SiteRig(
                "{type: ev, kwh: 10, efficiency: 1, leaves: '06:00', trip_kwh: 0, policy: optimal}", settings).Nets());
        Assert.Equal(hours * 1000, new SiteRig("{type: load, kw: 1, shiftability: 0.2}", settings).Nets().Sum());
    }

    [Fact]
    public void An_optimal_battery_bids_what_the_energy_will_save_and_stores_what_it_wins()
    {
        var rig = new SiteRig(
            "{type: load, kw: [0, 1]}, {type: battery, efficiency: 0.81, soc: 0, reserve: 0, policy: optimal}",
            "duration=2h");
        Assert.Equal(new Step(StepKind.Buy, new(1234), new(242_999)), rig.Plan().Flexibility.Steps[^1]);
        Assert.Equal(1000, rig.Deliver(bought: 1000).Net.WattHours);
        Assert.Equal(190, rig.Step().Net.WattHours);
    }

    [Theory]
    [InlineData("immediate", "1h")]
    [InlineData("optimal", "1h")]
    [InlineData("optimal", "5m")]
    public void A_car_leaves_with_its_target_and_takes_back_its_trip(string policy, string slot)
    {
        var rig = new SiteRig(
            $"{{type: ev, soc: 0.8, leaves: '08:00', returns: '17:40', trip_kwh: 18, policy: {policy}}}",
            $"slot={slot}", "duration=32h", "tariff.import={'00:00': 0.2, '02:00': 0.1, '04:00': 0.3}");
        Assert.Equal(20_000, rig.Total().Load.WattHours);
        Assert.Equal(0.8, rig["ev"].Level!.Value, 1e-6);
    }

    private static SiteRig Rig((double Net, double Import)[] hours, string device)
    {
        string List(Func<(double Net, double Import), double> of) =>
            $"[{string.Join(", ", hours.Select(hour => Invariant($"{of(hour)}")))}]";
        return new SiteRig(
            $"{{type: load, kw: {List(hour => Math.Max(hour.Net, 0))}}}, "
            + $"{{type: generator, kw: {List(hour => Math.Max(-hour.Net, 0))}}}, {device}",
            $"duration={hours.Length}h", $"tariff.import={List(hour => hour.Import)}", Invariant(
                $"tariff.export={Export}"));
    }

    private static double Optimum(
        (double Net, double Import)[] hours, double takes, double gives, double oneWay, (
            double First, double Least, double Most, double Last) charge)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var (stored, cost) = (solver.MakeNumVar(charge.First, charge.First, ""), new LinearExpr());
        foreach (var (net, import) in hours)
        {
            var (taken, given) = (solver.MakeNumVar(0, takes, ""), solver.MakeNumVar(0, gives, ""));
            var (bought, sold) = (solver.MakeNumVar(0, 100, ""), solver.MakeNumVar(0, 100, ""));
            var next = solver.MakeNumVar(charge.Least, charge.Most, "");
            solver.Add(bought - sold - taken + given == net);
            solver.Add(next == stored + (taken * oneWay) - (given / oneWay));
            (stored, cost) = (next, cost + (bought * import) - (sold * Export));
        }

        solver.Add(stored >= charge.Last);
        solver.Minimize(cost);
        Assert.Equal(Solver.ResultStatus.OPTIMAL, solver.Solve());
        return solver.Objective().Value();
    }
}
