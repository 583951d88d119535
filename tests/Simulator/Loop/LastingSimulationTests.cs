using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Loop;

public sealed class LastingSimulationTests
{
    private const string Village = """
        duration: 4h
        participants:
          - {name: farm, devices: [{type: generator, kw: 1}]}
          - {name: shop, devices: [{type: load, kw: 2}, {type: battery, kwh: 10, soc: 0.1, reserve: 0.1}]}

        """;

    private const string Eventful = """
        start: 2026-06-01T06:00
        duration: 12h
        zones: [{name: town}, {name: hill, parent: town}]
        participants:
          - {name: utility}
          - {name: clinic, tier: 1, zone: hill, devices: [{type: load, kw: 3}]}
          - name: house
            count: 3
            zone: hill
            forecast: persistence
            devices:
              - {type: load, kw: [1, 2, 0.5]}
              - {type: pv, kw: 4}
              - {type: battery, emergency: true}
              - {type: water-heater}
        contracts:
          - {type: forward, buyer: clinic, seller: house-1, kw: 1, price: 0.15, at: 4h, for: 5h}
        events:
          - {type: outage, zone: hill, every: 3h, for: 40m, random: true}
          - {type: emergency, participant: clinic, at: 2h10m, for: 3h}
          - {type: failure, participant: house-2, device: pv, at: 1h, for: 2h}
          - {type: imbalance, kw: -40, at: 5h59m, for: 2m}
          - {type: set, key: tariff.import, value: 0.4, at: 3h30m, for: 3h}

        """;

    [Fact]
    public void Run_resumed_after_every_slot_ends_like_an_unbroken_one()
    {
        var scenario = Play.Load(Eventful);
        string PlayOut(bool resume)
        {
            var market = new LocalMarket(scenario.Market);
            var simulation = new Simulation(scenario, market);
            while (!simulation.IsFinished)
            {
                if (simulation.Next.Number == 7)
                {
                    simulation.Inject("{type: outage, for: 90m}");
                    simulation.Set("participants.house.devices.battery.kwh", "4");
                }

                if (resume)
                {
                    var saved = simulation.Save();
                    simulation = new Simulation(scenario, market);
                    simulation.Restore(saved);
                }

                simulation.Step(1);
            }

            return simulation.Summarise().Json();
        }

        Assert.Equal(PlayOut(resume: false), PlayOut(resume: true));
    }

    [Theory]
    [InlineData("{type: outage, for: 2h}")]
    [InlineData("- {type: outage, for: 2h}")]
    [InlineData("type: outage, for: 2h")]
    [InlineData("type: outage\nfor: 2h")]
    public void Injected_event_begins_with_the_next_slot(string happening)
    {
        var simulation = Play.Start(Play.Load(Village)).Step(1);

        simulation.Inject(happening);

        var planned = Play.Through(Village + "events: [{type: outage, at: 1h, for: 2h}]");
        Assert.Equal(planned.Json(), simulation.Finish().Json());
    }

    [Fact]
    public void Tariff_and_devices_change_while_running()
    {
        var simulation = Play.Start(Play.Load(Village)).Step(2);

        simulation.Set("tariff.import", "0.50");
        simulation.Set("participants.shop.devices.load.kw", "3");

        Assert.Equal((2 * 2 * 0.30m) + (2 * 3 * 0.50m), simulation.Finish().Participants["shop"].BillAlone);
    }

    [Theory]
    [InlineData("market.ties", "equal", "cannot change")]
    [InlineData("participants.shop.count", "2", "cannot change")]
    [InlineData("slot", "15m", "cannot change")]
    [InlineData("tariff.imprt", "0.5", "import")]
    public void Refused_change_leaves_the_run_as_it_was(string key, string value, string says)
    {
        var simulation = Play.Start(Play.Load(Village)).Step(1);

        Assert.Contains(says, Assert.Throws<BadInputException>(() => simulation.Set(key, value)).Message);
        Assert.Equal(Play.Through(Village).Json(), simulation.Finish().Json());
    }

    [Fact]
    public void Event_that_is_already_over_is_refused()
    {
        var simulation = Play.Start(Play.Load(Village)).Step(3);

        var error = Assert.Throws<BadInputException>(() => simulation.Inject("{type: outage, at: 1h, for: 1h}"));

        Assert.Contains("already over", error.Message);
    }

    [Fact]
    public void State_of_format_1_still_opens()
    {
        var simulation = Play.Start(Play.Load(Village));

        simulation.Restore(File.ReadAllText(Path.Combine(Checkout.Root, "tests/Simulator/Loop/state-1.json")));

        // It was saved after two slots, the second of them in an outage, with the import price set to 0.50.
        var shop = simulation.Summarise().Participants["shop"];
        Assert.Equal((2, 1m, 0.6m), (simulation.Next.Number, shop.UnservedKwh, shop.BillAlone));
        Assert.Equal(0.5, simulation.Scenario.Tariffs[0].Import.Max);
    }

    [Theory]
    [InlineData("{\"version\": 99}", "format 99")]
    [InlineData("{\"version\": 1}", "damaged")]
    [InlineData("{\"vers", "damaged")]
    public void Unreadable_state_is_refused(string state, string says)
    {
        var simulation = Play.Start(Play.Load(Village));

        Assert.Contains(says, Assert.Throws<RefusedException>(() => simulation.Restore(state)).Message);
    }
}
