using Exchange.Node.Sites;
using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;

namespace Exchange.Tests.Simulator.Loop;

public sealed class SimulationTests
{
    private const string Neighbours = """
        duration: 3h
        participants:
          - {name: farm, devices: [{type: generator, kw: [1, 2, 5]}]}
          - {name: shop, devices: [{type: load, kw: 2}]}

        """;

    private const string Town = """
        start: 2026-06-01T00:00
        duration: 2d
        participants:
          - {name: flat, count: 300, devices: [{type: load, profile: home, annual_kwh: 3000}]}
          - name: house
            count: 300
            forecast: {error: 0.2}
            devices:
              - {type: load, profile: home, annual_kwh: 4000}
              - {type: pv, kw: 6}
              - {type: battery, sell_above: 0.6}
        events:
          - {type: outage, at: 17h20m, for: 2h}

        """;

    [Fact]
    public void Bills_follow_the_price_of_a_short_a_balanced_and_a_long_hour()
    {
        var summary = Play.Through(Neighbours);

        Assert.Equal((1.14m, 1.8m), (summary.Participants["shop"].Bill, summary.Participants["shop"].BillAlone));
        Assert.Equal((-1.08m, -0.64m), (summary.Participants["farm"].Bill, summary.Participants["farm"].BillAlone));
        Assert.Equal((5m, 1.1m), (summary.Community.TradedKwh, summary.Community.Saving));
    }

    [Fact]
    public void Standing_charge_is_in_both_bills_and_so_in_no_saving()
    {
        var summary = Play.Through(Neighbours, "tariff.standing_per_day=2.4");

        Assert.Equal((1.44m, 2.1m), (summary.Participants["shop"].Bill, summary.Participants["shop"].BillAlone));
    }

    [Fact]
    public void Bill_alone_is_the_bill_of_a_community_of_one()
    {
        const string House = """
            duration: 4h
            participants:
              - {name: house, devices: [{type: load, kw: [0, 0, 3, 3]}, {type: battery, soc: 0.9, sell_above: 0.2}]}

            """;

        var together = Play.Through(House + "  - {name: shop, devices: [{type: load, kw: 4}]}").Participants["house"];

        Assert.True(together.SoldKwh > 0);
        Assert.Equal(Play.Through(House).Participants["house"].Bill, together.BillAlone);
    }

    [Fact]
    public void Result_is_the_same_on_one_thread_and_on_many()
    {
        var scenario = Play.Load(Town);
        string On(int threads) =>
            new Simulation(scenario, new LocalMarket(scenario.Market), new SimulationOptions { Threads = threads })
                .Finish().Json();

        Assert.Equal(On(1), On(4));
    }

    [Fact]
    public void Slots_allocate_nothing_once_the_buffers_have_grown()
    {
        var scenario = Play.Load(Town, "duration=4d", "events.outage.every=1d");
        var options = new SimulationOptions { Threads = 1 };
        var simulation = new Simulation(scenario, new LocalMarket(scenario.Market), options).Step(72);

        var before = GC.GetAllocatedBytesForCurrentThread();
        simulation.Step(24);

        // A debug build makes an object of each asynchronous call; one for each participant would be 14,000.
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / 24, 0, 1024);
    }

    [Fact]
    public void Oracle_reports_only_while_a_contract_follows_the_temperature()
    {
        var scenario = Play.Load(Neighbours + """
            weather: {temperature: [20, 30, 40]}
            contracts:
              - {type: forward, buyer: shop, seller: farm, kw: 1, at: 0h, for: 2h,
                 price: {base: 0.15, per_degree: 0.01, reference: 20, min: 0.10, max: 0.30}}
            """);
        List<int?> reports = [];

        Play.Watching(scenario, record => reports.Add(record.Sheet.Temperature?.Millidegrees));

        Assert.Equal([20_000, 30_000, null], reports);
    }

    [Fact]
    public void Real_site_stands_in_for_a_simulated_one()
    {
        var scenario = Play.Load(Neighbours);
        var options = new SimulationOptions { RealSites = new Dictionary<int, IRealSite> { [1] = new SteadyMeter() } };

        var shop = new Simulation(scenario, new LocalMarket(scenario.Market), options).Finish().Participants["shop"];

        Assert.Equal((4.5m, 3m, 1.5m, 1.35m), (shop.LoadKwh, shop.BoughtKwh, shop.GridImportKwh, shop.BillAlone));
    }

    [Fact]
    public async Task Every_real_site_has_its_award_before_the_loop_waits_for_a_reading()
    {
        var (scenario, slotEnd) = (Play.Load(Neighbours), new TaskCompletionSource<Reading>());
        WaitingMeter[] meters = [new(slotEnd.Task), new(slotEnd.Task)];
        var options = new SimulationOptions
        {
            RealSites = new Dictionary<int, IRealSite> { [0] = meters[0], [1] = meters[1] },
        };
        var simulation = new Simulation(scenario, new LocalMarket(scenario.Market), options);

        var step = simulation.StepAsync(TestContext.Current.CancellationToken);
        Assert.Equal((true, true, false), (meters[0].HasAward, meters[1].HasAward, step.IsCompleted));
        slotEnd.SetResult(new Reading(new Energy(2000)));
        await step;

        Assert.Equal([0.60m, 0.60m], simulation.Summarise().Participants.Values.Select(each => each.Bill));
    }

    [Fact]
    public void Run_stops_when_a_market_loses_money()
    {
        var scenario = Play.Load(Neighbours);
        var simulation = new Simulation(scenario, new LeakyMarket(new LocalMarket(scenario.Market)));

        Assert.Contains("does not balance", Assert.Throws<RefusedException>(simulation.Finish).Message);
    }

    private sealed class SteadyMeter : IRealSite
    {
        public ValueTask<Outlook> PlanAsync(Slot slot, CancellationToken cancellation) =>
            new(new Outlook { Net = new Energy(1000) });

        public ValueTask<Reading> DeliverAsync(Slot slot, Award award, CancellationToken cancellation) =>
            new(new Reading(new Energy(1500)));
    }

    private sealed class WaitingMeter(Task<Reading> reading) : IRealSite
    {
        public bool HasAward { get; private set; }

        public ValueTask<Outlook> PlanAsync(Slot slot, CancellationToken cancellation) => default;

        public ValueTask<Reading> DeliverAsync(Slot slot, Award award, CancellationToken cancellation)
        {
            HasAward = true;
            return new(reading);
        }
    }

    private sealed class LeakyMarket(IMarket market) : IMarket
    {
        public async ValueTask TradeAsync(SlotSheet sheet, CancellationToken cancellation)
        {
            await market.TradeAsync(sheet, cancellation);
            sheet.Fees += new Money(1);
        }

        public ValueTask SettleAsync(SlotSheet sheet, CancellationToken cancellation) =>
            market.SettleAsync(sheet, cancellation);
    }
}
