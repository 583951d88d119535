using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Instruments;

namespace Exchange.Tests.Wallet;

public sealed class FairPremiumTests
{
    private const int HalfADay = 43_200;

    [Theory]
    [InlineData(AgreementKind.Call, 0.10 * 0.10 / 2 / 0.22)]
    [InlineData(AgreementKind.Put, 0.12 * 0.12 / 2 / 0.22)]
    public void With_no_history_it_is_the_mean_payoff_of_a_price_spread_evenly_between_the_tariffs(
        AgreementKind kind, double eachKilowattHour)
    {
        var model = new FairPremium(kind, HalfADay, default);

        var estimate = Estimate(model, Option(kind, first: 0, slots: 100));

        Assert.Equal(100 * eachKilowattHour, (double)estimate.Premium.Amount, tolerance: 0.03);
        Assert.Equal(estimate, Estimate(model, Option(kind, first: 0, slots: 100)));
        Assert.NotEqual(estimate.Premium, Estimate(model, Option(kind, first: 0, slots: 100), seed: 2).Premium);
    }

    [Fact]
    public void Past_days_are_repeated_whole_and_the_tariff_bounds_them()
    {
        // A cheap day, then one on which nothing trades at first and the zone's price then tops the tariff.
        var model = new FairPremium(AgreementKind.Call, HalfADay, new Slot(4));
        foreach (var (slot, price) in new Price?[] { new(100_000), new(210_000), null, new(500_000) }.Index())
        {
            model.Observe(new Slot(slot), price, TestMarket.Rate, null);
        }

        var estimate = Estimate(model, Option(AgreementKind.Call, first: 4, slots: 2));

        Assert.Equal((0.01m, 0.20m, 4), (estimate.Low.Amount, estimate.High.Amount, estimate.PastSlots));
        Assert.InRange(estimate.Premium.Amount, 0.10m, 0.11m);
    }

    [Fact]
    public void Indexed_strike_follows_the_temperature_of_the_repeated_slot_and_old_days_are_forgotten()
    {
        var model = new FairPremium(AgreementKind.Call, HalfADay, new Slot(100));
        model.Observe(new Slot(0), Price.Zero, TestMarket.Rate, null);
        model.Observe(new Slot(98), null, TestMarket.Rate, new Temperature(25_000));
        var strike = new IndexedPrice(new(200_000), new(10_000), new(20_000), Price.Zero, new(300_000));

        var estimate = Estimate(model, Option(AgreementKind.Call, first: 100, slots: 1) with { Price = strike });

        Assert.Equal(0.05m, estimate.Premium.Amount);
    }

    private static Agreement Option(AgreementKind kind, int first, int slots) =>
        new(kind, 0, 1, new Slot(first), slots, [new(1000)], BusyMarket.Fixed(0.20m));

    private static PremiumEstimate Estimate(FairPremium model, Agreement terms, int seed = 1) =>
        model.Estimate(terms, _ => TestMarket.Rate, seed);
}
