using Exchange.Rules;

namespace Exchange.Tests.Simulator.Scenarios;

public sealed class ContractTests
{
    internal const string Hedged = """
        timezone: Europe/Berlin
        start: 2026-03-01
        slot: 1h
        duration: 60d
        participants: [{name: farm}, {name: shop}]
        contracts:
          - {type: put, holder: farm, writer: shop, kw: 2, strike: 0.2, premium: 0.1,
             at: 2026-03-02T06:00, for: 4h, signed: 1d}
          - type: forward
            buyer: shop
            seller: farm
            kw: [1.5, 0]
            price: {base: 0.15, per_degree: 0.01, reference: 20, min: 0.10, max: 0.30}
        """;

    [Fact]
    public void Contracts_become_agreements_in_the_order_of_signing()
    {
        var agreements = Sample.Load(Hedged).Agreements;
        var (forward, put) = (agreements[0].Agreement, agreements[1].Agreement);
        Assert.Equal([0, 24], agreements.Select(signed => signed.Signed.Number));
        Assert.Equal([new Energy(1500), Energy.Zero], forward.Shape);
        Assert.Equal((1440, 0.25m), (forward.Slots, forward.Price.At(Temperature.FromCelsius(30)).PerKilowattHour));
        Assert.Equal((0, 1, 30, 4, 0.1m), (put.Seller, put.Buyer, put.First.Number, put.Slots, put.Premium.Amount));
    }

    [Fact]
    public void A_daily_shape_keeps_to_the_clock_over_a_clock_change()
    {
        var scenario = Sample.Load(Hedged, "contracts.put=", """contracts.forward.kw={"08:00": 2, "18:00": 0}""");
        Assert.Equal(2, scenario.Agreements.Count);
        Assert.All(Enumerable.Range(0, 1440).Select(number => new Slot(number)), slot => Assert.Equal(
            scenario.Calendar.LocalTimeOf(slot).Hour is >= 8 and < 18 ? 2000 : 0,
            scenario.Agreements.Sum(signed => signed.Agreement.EnergyIn(slot).WattHours)));
    }

    [Fact]
    public void A_contract_after_the_end_is_left_out_with_a_warning()
    {
        var scenario = Sample.Load(Hedged, "duration=1d");
        Assert.Equal(AgreementKind.Forward, Assert.Single(scenario.Agreements).Agreement.Kind);
        Assert.Contains(scenario.Warnings, warning => warning.Contains("line 7: contracts.put: This is left out"));
    }

    [Theory]
    [InlineData("contracts.put.writer=farm", "same participant")]
    [InlineData("contracts.put.writer=shpo", "Did you mean 'shop'?")]
    [InlineData("contracts.put.for=90m", "whole slots")]
    [InlineData("contracts.put.signed=3d", "signed after")]
    [InlineData("contracts.forward.price.min=0.5", "'min' is above 'max'")]
    public void Terms_that_cannot_hold_are_refused(string assignment, string words) =>
        Assert.Contains(words, Sample.Refusal(Hedged, assignment).Message);
}
