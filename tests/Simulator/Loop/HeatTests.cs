using Exchange.Rules;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Loop;

public sealed class HeatTests
{
    /// <summary>The worked example of docs/heat-and-storage.md. The hotel has 9 kWh of heat to spare an hour.</summary>
    public const string Hotel = """
        duration: 2h
        heat: {}
        participants:
          - name: hotel
            devices:
              - {type: load, kw: 10}
              - {type: chp, kw: 10, heat_ratio: 1.5, mode: flat}
              - {type: heat-load, kw: 6, boiler_price: 0.09}
          - name: baths
            devices:
              - {type: load, kw: 1}
              - {type: heat-load, kw: [12, 4], boiler_price: 0.12}

        """;

    public const string Roof = "  - {name: roof, strategy: average, devices: [{type: generator, kw: 2}]}\n";

    [Fact]
    public void Spare_heat_replaces_a_neighbours_boiler()
    {
        // First hour: 9 kWh at the baths' 0.12, and 3 from their boiler. Second: 4 kWh for nothing, and 5 dumped.
        var summary = Play.Through(Hotel);

        var (hotel, baths) = (summary.Participants["hotel"], summary.Participants["baths"]);
        Assert.Equal(new HeatSummary(12, 30, 0, 13, 0, 5, 0, 18, -1.08m, 0), hotel.Heat);
        Assert.Equal(new HeatSummary(16, 0, 13, 0, 3, 0, 16, 0, 1.44m, 1.92m), baths.Heat);
        Assert.Equal((-1.08m, 0m, 1.08m), (hotel.Bill, hotel.BillAlone, hotel.Saving));
        Assert.Equal((2.04m, 2.52m, 0.48m), (baths.Bill, baths.BillAlone, baths.Saving));
        Assert.Equal((0.96m, 1.56m, 0m), (summary.Community.Bill, summary.Community.Saving, summary.Community.Fees));
        Assert.Equal(["hotel", "baths"], summary.Participants.Keys);
    }

    [Fact]
    public void Heat_is_in_no_figure_of_electricity()
    {
        var (with, without) = (Play.Through(Hotel), Play.Through(Hotel, "heat="));

        var money = with.Community with { Heat = null, Bill = 0.60m, BillAlone = 0.60m, Saving = 0 };
        Assert.Equal(without.Community, money);
        Assert.Equal(without.Indicators.Exchange, with.Indicators.Exchange);
        Assert.DoesNotContain("heat", without.Json(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_pipe_has_a_limit_and_a_fee()
    {
        // 5 kWh and then 4 cross the pipe. The operator takes the rent of 5 x 0.12, then the fee of 4 x 0.01.
        var summary = Play.Through(
            Hotel,
            "heat.zones=[{name: plant}, {name: spur, limit_kw: 5, fee: 0.01}]",
            "participants.baths.heat.zone=spur");

        Assert.Equal((9m, 7m), (summary.Community.Heat!.BoughtKwh, summary.Community.Heat.BoilerKwh));
        Assert.Equal(0.64m, summary.Community.Fees);
    }

    [Fact]
    public void An_outage_stops_neither_the_trade_in_heat_nor_the_boilers()
    {
        // The engine keeps running for the hotel's own load.
        var summary = Play.Through(Hotel, "events=[{type: outage, zone: main, at: 30m, for: 90m}]");

        Assert.Equal(1.5m, summary.Community.UnservedKwh);
        Assert.Equal(Play.Through(Hotel).Community.Heat, summary.Community.Heat);
    }

    [Fact]
    public void An_engine_that_is_curtailed_in_an_island_makes_less_heat()
    {
        // It makes 5 kWh an hour with the baths to serve and 4 alone, for 7.5 and 6 kWh of heat.
        var summary = Play.Through(
            Hotel, "participants.hotel.devices.load.kw=4", "events=[{type: outage, zone: main, at: 0h, for: 2h}]");

        var heat = summary.Participants["hotel"].Heat!;
        Assert.Equal((15m, 0m), (heat.GenerationKwh, heat.DumpedAloneKwh));
    }

    [Fact]
    public void A_seller_whose_engine_fails_replaces_the_heat_at_no_less_than_it_earned()
    {
        // It sold 9 kWh at 0.12 and made 7.5 of 15. Its boiler gives 7.5 at 0.09; the other 0.03 is not its to keep.
        var summary = Play.Through(
            Hotel, "duration=1h", "events=[{type: failure, participant: hotel, device: chp, at: 30m, for: 30m}]");

        var heat = summary.Participants["hotel"].Heat!;
        Assert.Equal((7.5m, -1.08m + 0.90m), (heat.BoilerKwh, heat.Bill));
    }

    [Theory]
    [InlineData("events=[{type: crash, participant: hotel, at: 0h, for: 2h}]", 0)]
    [InlineData("participants.baths.heat.connection_kw=2", 4)]
    [InlineData("participants.baths.forecast=persistence", 9)]
    public void Heat_follows_its_owners_node_connection_and_forecast(string change, int traded) =>
        Assert.Equal(traded, Play.Through(Hotel, change).Community.Heat!.BoughtKwh);

    [Fact]
    public void Offers_of_heat_do_not_move_the_price_of_electricity()
    {
        // Its offer sets the price: midway between its tariffs at first, and then the mean of its own last ask.
        var summary = Play.Through(Hotel + Roof);

        Assert.Equal(-(0.19m + 0.08m) * 2, summary.Participants["roof"].Bill);
    }

    [Fact]
    public void A_resumed_run_keeps_the_heat_meters_and_forecasts()
    {
        var scenario = Play.Load(
            Hotel,
            "duration=9h",
            "participants.baths.forecast=persistence",
            "participants.baths.devices.heat-load.kw=[3.3333, 7.7777]");
        var market = new LocalMarket(scenario.Market);
        var resumed = new Simulation(scenario, market);

        resumed.Restore(new Simulation(scenario, market).Step(4).Save());

        Assert.Equal(Play.Start(scenario).Finish().Json(), resumed.Finish().Json());
    }

    [Theory]
    [InlineData("participants.baths.heat.zone=hat", "no heat zone 'hat'")]
    [InlineData("heat.zones=[{name: main}]", "already a zone for electricity")]
    [InlineData("participants.+={name: Hotel-heat}", "under the name 'hotel-heat'")]
    [InlineData("participants.baths.devices.+={type: heat-load, kw: 1}", "two prices")]
    [InlineData("events=[{type: outage, zone: heat, at: 0h, for: 1h}]", "no zone 'heat'")]
    public void A_wrong_heat_network_is_refused_with_its_cause(string change, string cause) => Assert.Contains(
        cause, Assert.Throws<BadInputException>(() => Play.Load(Hotel, change)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_pool_that_is_dearer_than_every_boiler_gets_a_warning() => Assert.Contains(
        "Every boiler is cheaper",
        Assert.Single(Play.Load(Hotel, "market.mechanism=pool").Warnings),
        StringComparison.Ordinal);

    [Fact]
    public void The_tables_keep_heat_apart()
    {
        using var scratch = new Scratch();
        using var files = new ResultFiles(scratch.Folder, trace: true);

        files.Finish(Play.Start(Play.Load(Hotel), files).Finish());

        const string Time = "2026-01-01T00:00:00Z";
        Assert.Contains($"{Time},heat,0.12,9", File.ReadLines(scratch.PathOf("prices.csv")));
        Assert.Contains($"{Time},baths,12,0,9,0,3,0,1.44,1.44", File.ReadLines(scratch.PathOf("heat.csv")));
        Assert.Contains($"{Time},baths,1,0,1,0,0,1,0,0,0,1.74,1.74", File.ReadLines(scratch.PathOf("slots.csv")));
    }
}
