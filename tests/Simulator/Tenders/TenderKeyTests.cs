using Exchange.Rules;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Simulator.Scenarios;

namespace Exchange.Tests.Simulator.Tenders;

public sealed class TenderKeyTests
{
    private const string Town = """
        tariff: {import: 0.30, export: 0.08}
        participants:
          - {name: gas, quote: {price: 0.08, capacity_kw: 10}}
          - {name: home, tender: true}
        """;

    [Theory]
    [InlineData("tender: {from: [gaz]}", "Did you mean 'gas'?")]
    [InlineData("tender: {from: [home]}", "home answers no tenders")]
    [InlineData("tender: {from: []}", "Name from 1 to 64")]
    [InlineData("tender: {share: 80}", "from 0 to 1")]
    [InlineData("tender: maybe", "true or false")]
    [InlineData("quote: {price: 0.08}", "'capacity_kw' is missing")]
    [InlineData("quote: {price: 0.08, capacity_kw: 0}", "from 0.001")]
    [InlineData("quote: {type: cubic, price: 0.08, capacity_kw: 1}", "Unknown value 'cubic'")]
    [InlineData("quote: {type: off-peak, price: 0.08, capacity_kw: 1, peak_price: 0.07}", "below the base price")]
    [InlineData("lots: {prize: 0.05}", "Did you mean 'price'?")]
    [InlineData("hedge: {premium_per_kwh: 0.01}", "A forward has no premium")]
    [InlineData("hedge: {min_rating: 95%}", "0.2 for 20 %")]
    public void Mistake_is_refused_at_its_line(string key, string cause)
    {
        var error = Sample.Refusal($"{Town}\n  - {{name: shop, {key}}}");

        Assert.Matches(@"(:|line )5\b", error.Message);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void Slots_too_short_for_a_days_forward_are_refused()
    {
        Assert.Contains("3m or longer", Sample.Refusal(Town, "slot=1m").Message);
    }

    [Theory]
    [InlineData("participants.gas.quote=", "nobody has 'quote' or 'lots'")]
    [InlineData("participants.home.tender=", "nobody has 'tender'")]
    [InlineData("participants.home.hedge=true", "nobody else has 'hedge'")]
    public void Part_with_no_counterpart_gets_a_warning(string assignment, string warning)
    {
        Assert.Empty(Sample.Load(Town).Warnings);
        Assert.Contains(warning, Assert.Single(Sample.Load(Town, assignment).Warnings));
    }

    [Fact]
    public void Scenario_with_every_part_off_has_no_dealing_and_cannot_begin_it_during_a_run()
    {
        var simulation = Play.Start(Sample.Load(Town, "participants.gas.quote=", "participants.home.tender=false"));

        Assert.Null(simulation.Record.Sheet.Dealing);
        var error = Assert.Throws<BadInputException>(() => simulation.Set("participants.home.hedge", "true"));
        Assert.Contains("cannot change during a run", error.Message);
    }

    [Fact]
    public void Price_that_is_set_during_a_run_holds_from_the_next_tender()
    {
        var town = Dealings.Of(
            Town[Town.IndexOf("participants", StringComparison.Ordinal)..],
            "duration=2d",
            "participants.home.devices=[{type: load, kw: 1}]",
            "events=[{type: set, key: participants.gas.quote.price, value: 0.09, at: 5h}]");

        Assert.Equal(24 * (0.08m + 0.09m), town.BillOf("home"));
    }
}
