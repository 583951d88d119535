using Exchange.Node.Tenders;
using Exchange.Rules;
using Exchange.Simulator.Examples;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Simulator.Scenarios;

namespace Exchange.Tests.Simulator.Tenders;

public sealed class DayAheadTests
{
    private const string Town = """
        duration: 2h
        participants:
          - {name: bakery, tender: true, devices: [{type: load, kw: [6, 2]}]}
          - {name: school, tender: true, devices: [{type: load, kw: [5, 1]}]}
          - {name: gas, quote: {price: 0.08, capacity_kw: 10}, devices: [{type: power-station, kw: 10}]}
          - {name: coal, quote: {price: 0.10, capacity_kw: 50}, devices: [{type: power-station, kw: 50}]}
        """;

    [Theory]
    [InlineData(QuoteRule.Quadratic, 2.189, 0.080558)]
    [InlineData(QuoteRule.Quadratic, 0, 0.08)]
    [InlineData(QuoteRule.Flat, 399, 0.08)]
    [InlineData(QuoteRule.OffPeak, 199.999, 0.08)]
    [InlineData(QuoteRule.OffPeak, 200, 8)]
    public void Generator_prices_by_what_it_has_committed(QuoteRule rule, double committedKw, double price)
    {
        var quote = new QuoteSettings(rule, Price.FromPerKilowattHour(0.08m), CapacityKw: 400);

        Assert.Equal((decimal)price, quote.PriceAt((decimal)committedKw).PerKilowattHour);
    }

    [Theory]
    [InlineData("1h")]
    [InlineData("5m")]
    public void Second_consumer_pays_the_published_quadratic_price_at_any_slot_length(string slot)
    {
        var town = Dealings.Of(
            Town,
            $"slot={slot}",
            $"participants.bakery.devices.load.kw={(slot == "1h" ? "2.189" : "2.184")}",
            "participants.school.devices.load.kw=6",
            "participants.gas.quote={type: quadratic, price: 0.08, capacity_kw: 400}");

        // Five minutes of 2.184 kW are whole watt-hours.
        Assert.Equal(12 * (slot == "1h" ? 0.080558m : 0.080556m), town.BillOf("school"));
    }

    [Fact]
    public void Award_that_no_longer_fits_is_declined_and_tendered_again()
    {
        var town = Dealings.Of(Town);

        Assert.Equal(
            [
                "bakery>gas award 8 kWh at 0.08",
                "gas>bakery confirm 8 kWh at 0.08",
                "school>gas award 6 kWh at 0.08",
                "gas>school decline no-capacity",
                "school>coal award 6 kWh at 0.1",
                "coal>school confirm 6 kWh at 0.1",
            ],
            town.Said(NoteKind.Award, NoteKind.Confirm, NoteKind.Decline));
        Assert.Equal(2, town.Said(NoteKind.Tender).Count(said => said == "school>coal tender 6 kWh"));
        Assert.Equal((0.64m, 0.60m), (town.BillOf("bakery"), town.BillOf("school")));
        Assert.Equal((8, 0), (town.Summary.Participants["gas"].GenerationKwh, town.Summary.Community.GridImportKwh));
    }

    [Fact]
    public void Cheapest_in_total_wins_at_its_mean_price_even_if_it_is_dearer_in_one_hour()
    {
        var town = Dealings.Of(
            Town,
            "participants.school.devices.load.kw=[1, 3]",
            "participants.gas.quote={type: off-peak, price: 0.08, capacity_kw: 10, peak_price: 0.14}");

        // 1 kWh at 0.14 and 3 at 0.08 cost 0.38, and coal asks 0.40.
        Assert.Contains("gas>school confirm 4 kWh at 0.095", town.Said(NoteKind.Confirm));
    }

    [Fact]
    public void Demand_curve_goes_only_to_the_generators_asked()
    {
        var town = Dealings.Of(Town, "participants.bakery.tender={from: [coal]}");

        Assert.Equal([3], town.Notes.Where(said => said.Note.From == 0).Select(said => said.Note.To).Distinct());
        Assert.Equal(0.80m, town.BillOf("bakery"));
    }

    [Fact]
    public void Nothing_is_awarded_that_costs_more_than_the_supplier_with_the_fees()
    {
        var town = Dealings.Of(
            Town,
            "zones=[{name: town}, {name: far, parent: town, fee: 0.23}]",
            "participants.gas.zone=far",
            "participants.coal.quote.price=0.30");

        Assert.Equal(4, town.Said(NoteKind.Quote).Length);
        Assert.Empty(town.Said(NoteKind.Award));
    }

    [Fact]
    public void Generator_that_is_down_gives_no_answer_and_another_wins()
    {
        var town = Dealings.Of(Town, "events=[{type: crash, participant: gas, at: 0h, for: 1h}]");

        Assert.Empty(town.Said(note => note.From == 2));
        Assert.Equal(0.80m, town.BillOf("bakery"));
    }

    [Fact]
    public void Consumer_that_cannot_fund_an_award_is_left_with_its_supplier_and_a_warning()
    {
        var town = Dealings.Of(Town, "participants.school.deposit=0.01");

        Assert.Contains(town.Summary.Warnings, warning => warning.Contains("between school and coal was refused"));
        Assert.Equal(1.80m, town.BillOf("school"));
    }

    [Fact]
    public void Node_tenders_its_forecast_and_not_what_will_happen()
    {
        var town = Dealings.Of(
            Town,
            "start=2026-01-01T23:00",
            "duration=3h",
            "participants.bakery.forecast=persistence",
            "participants.bakery.devices.load.kw=[1, 7, 7]");

        Assert.Equal(["bakery>gas award 2 kWh at 0.08"], town.Said(note => note is { From: 0, Kind: NoteKind.Award }));
    }

    [Theory]
    [InlineData("2026-03-29", 23)]
    [InlineData("2026-10-25", 25)]
    public void Tender_covers_the_day_of_the_local_clock(string day, int hours)
    {
        var town = Dealings.Of(
            Town, "timezone=Europe/Berlin", $"start={day}T00:00", "duration=26h", "participants.*.devices.load.kw=1");

        var awards = town.Notes.Where(said => said.Note is { From: 0, Kind: NoteKind.Award });
        Assert.Equal(
            [(0, hours), (hours, 26 - hours)],
            awards.Select(said => (said.Slot, (int)said.Note.Energy.KilowattHours)));
    }

    [Fact]
    public void Load_moves_out_of_the_hours_that_were_quoted_dear_and_the_tender_carries_that()
    {
        var scenario = Play.Load("""
            duration: 2d
            participants:
              - {name: home, tender: true, devices: [{type: load, kw: 1, shiftability: 0.1}]}
              - {name: mill, devices: [{type: load, kw: {"00:00": 0, "18:00": 6, "20:00": 0}}]}
              - {name: gas, quote: {type: off-peak, price: 0.08, capacity_kw: 10},
                 devices: [{type: power-station, kw: 10}]}
            contracts:
              - {type: forward, buyer: mill, seller: gas, kw: {"00:00": 0, "18:00": 6, "20:00": 0}, price: 0.1}
            """);
        var hours = new List<(long Load, long Alone, long Bought)>();

        Play.Watching(scenario, slot => hours.Add((
            slot.Sites[0].Load.WattHours,
            slot.SitesAlone[0].Load.WattHours,
            slot.Sheet.Awards[0].ContractBought.WattHours)));

        Assert.Equal(1000, hours[18].Load);
        Assert.InRange(hours[24 + 18].Load, 0, 100);
        Assert.All(hours, hour => Assert.Equal(1000, hour.Alone));
        Assert.All(hours, hour => Assert.InRange(hour.Bought - hour.Load, -1, 1));
    }

    [Fact]
    public void Loads_shift_the_same_after_a_resume_at_noon()
    {
        var scenario = Sample.Load(Example.Get("day-ahead").Text, "duration=3d");
        var market = new LocalMarket(scenario.Market);
        var resumed = new Simulation(scenario, market);

        resumed.Restore(new Simulation(scenario, market).Step(36).Save());

        Assert.Equal(Play.Start(scenario).Finish().Json(), resumed.Finish().Json());
    }

    [Fact]
    public void Power_station_does_not_take_its_last_output_for_a_forecast()
    {
        var gas = Dealings.Of(Town, "participants.gas.forecast=persistence").Summary.Participants["gas"];

        Assert.Equal((8, 8, 0), (gas.SoldKwh, gas.GenerationKwh, gas.GridImportKwh));
    }

    [Fact]
    public void In_the_study_two_quadratic_generators_converge_and_cheap_renewables_sell_out()
    {
        var study = Dealings.Of(Sample.Load(Example.Get("day-ahead").Text, "duration=1d"));

        var gaps = study.Notes.Where(said => said.Note.Kind == NoteKind.Quote).Chunk(2)
            .Select(pair => Math.Abs((pair[0].Note.Price - pair[1].Note.Price)!.Value.Millionths)).ToArray();
        var lots = study.Notes.Where(said => said.Note is { Kind: NoteKind.Confirm, Deal: Deal.Lot });
        var renewables = study.Summary.Participants.Where(one => one.Key.Split('-')[0] is "wind" or "solar");
        Assert.Equal(5000, gaps[0]);
        Assert.InRange(gaps[6..].Average(), 0, 2000);
        Assert.Equal(renewables.Sum(one => one.Value.GenerationKwh), lots.Sum(said => said.Note.Energy.KilowattHours));
    }
}
