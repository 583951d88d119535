using Exchange.Devnet.Daemon;
using Exchange.Rules;
using Exchange.Simulator.Faults;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Loop;

namespace Exchange.Tests.Devnet.Daemon;

public sealed class RequestTests
{
    private const string Street = """
        duration: 4h
        zones: [{name: town}, {name: upper hill, parent: town}]
        participants:
          - {name: home, count: 6, devices: [{type: load, kw: 1}]}
          - {name: farm, count: 2, devices: [{type: generator, kw: 3}]}
          - {name: clinic, tier: 1, devices: [{type: load, kw: 2}]}
        """;

    [Theory]
    [InlineData(1, 1, 0, 0)]
    [InlineData(2, 1, 1, 0)]
    [InlineData(9, 6, 2, 1)]
    [InlineData(43, 31, 11, 1)]
    public void Nodes_are_shared_among_the_groups_in_proportion(int nodes, int homes, int farms, int clinics)
    {
        var (frozen, scenario) =
            FrozenScenario.Begin(new() { Source = ScenarioSource.FromText(Street, ""), Nodes = nodes });

        int CountOf(string group) =>
            scenario.Participants.Count(one => one.Name.StartsWith(group, StringComparison.Ordinal));
        Assert.Equal((homes, farms, clinics), (CountOf("home"), CountOf("farm"), CountOf("clinic")));
        Assert.Equal(scenario.Market.Participants, frozen.Load().Market.Participants);
    }

    [Fact]
    public void Nodes_that_leave_out_someone_whom_an_event_names_are_refused()
    {
        var source = ScenarioSource.FromText(Street + "\nevents: [{type: emergency, participant: clinic}]", "");

        var error = Assert.Throws<BadInputException>(() => FrozenScenario.Begin(new() { Source = source, Nodes = 2 }));

        Assert.Matches("^--nodes: .*clinic", error.Message);
    }

    [Theory]
    [InlineData("{type: outage, zone: upper hill, for: 2h}")]
    [InlineData("{type:", "outage,", "zone:", "upper", "hill,", "for:", "2h}")]
    [InlineData("outage", "zone=upper hill", "for=2h")]
    [InlineData("type=outage", "zone=upper hill", "for=2h")]
    public void Event_reads_the_same_however_it_is_typed(params string[] words)
    {
        var outage = Assert.IsType<Outage>(EventKeys.Parse(EventArguments.ToYaml(words), Play.Load(Street)));

        Assert.Equal((1, 7200), (outage.Zone, outage.Timing.Length));
    }

    [Fact]
    public void Change_may_build_on_one_that_is_not_in_force_yet()
    {
        var simulation = Play.Start(Play.Load(Street));

        simulation.Set("participants.clinic.devices.+", "{type: battery, kwh: 5, kw: 1}");
        simulation.Set("participants.clinic.devices.battery.kw", "2");

        Assert.Equal(4, simulation.Finish().Slots);
    }

    [Fact]
    public void Change_that_no_longer_fits_when_its_time_comes_does_not_stop_a_devnet()
    {
        var scenario = Play.Load(Street);
        var simulation = new Simulation(
            scenario, new LocalMarket(scenario.Market), new SimulationOptions { OpenMarket = true });

        simulation.Inject("{type: set, key: participants.farm.devices.generator.kw, value: 5, at: 2h}");
        simulation.Set("participants.farm.devices", "[{type: pv, kw: 3}]");

        Assert.Contains("no longer fits", Assert.Single(simulation.Finish().Warnings.Except(scenario.Warnings)));
    }
}
