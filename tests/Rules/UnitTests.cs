using Exchange.Rules;

namespace Exchange.Tests.Rules;

public sealed class UnitTests
{
    [Fact]
    public void Energy_times_price_needs_no_rounding()
    {
        var money = Energy.FromKilowattHours(0.001m) * Price.FromPerKilowattHour(-0.000001m);

        Assert.Equal(-0.000000001m, money.Amount);
    }

    [Fact]
    public void Midpoint_of_negative_prices_rounds_down()
    {
        Assert.Equal(new Price(-2), Price.MidpointDown(new Price(-2), new Price(-1)));
    }

    [Fact]
    public void Curve_sorts_its_steps_and_merges_equal_prices()
    {
        var curve = Curve.Of(
            new Step(StepKind.Sell, new Energy(1), new Price(9)),
            new Step(StepKind.Buy, new Energy(2), new Price(5)),
            new Step(StepKind.Buy, new Energy(0), new Price(4)),
            new Step(StepKind.Buy, new Energy(3), new Price(5)));

        Step[] expected =
        [
            new(StepKind.Buy, new Energy(5), new Price(5)), new(StepKind.Sell, new Energy(1), new Price(9)),
        ];
        Assert.Equal(expected, curve.Steps.ToArray());
    }
}
