using Exchange.Rules;
using static Exchange.Tests.Simulator.Charges.Charged;

namespace Exchange.Tests.Simulator.Charges;

public sealed class ChargeKeyTests
{
    [Theory]
    [InlineData("name: levy", "name: Network", 8, "already a charge named 'Network'", "its own name")]
    [InlineData("vat: 0.20", "vat: 20", 5, "found '20'", "0.2 for 20 %")]
    [InlineData("vat: 0.20", "vat: 20%", 5, "found '20%'", "0.2 for 20 %")]
    [InlineData("vat: 0.20", "vat: 1", 5, "below 1", "0.01 for 1 %")]
    [InlineData("per_kwh: 0.08", "per_kwh: 8", 7, "looks like cents", "Write 0.08")]
    [InlineData("per_kwh: 0.02", "per_kwh: 1.5", 8, "looks like cents", "Write 0.015")]
    [InlineData("peers: 0.03", "peers: -11", 7, "looks like cents", "Write -0.11")]
    [InlineData("per_kwh: 0.02", "per_kwh: [0, 9]", 8, "looks like cents", "Write 0.09")]
    [InlineData("per_kwh: 0.02", "vat: 0.2", 8, "true or false", "beside 'charges'")]
    [InlineData(", per_kwh: 0.02", "", 8, "no rate", "per_kw_month")]
    public void Slip_gets_its_line_and_a_remedy(string right, string wrong, int line, string cause, string remedy)
    {
        var error = Assert.Throws<BadInputException>(() => Load(Street.Replace(right, wrong)));

        Assert.Contains($"town.yaml, line {line}", error.Message);
        Assert.Contains(cause, error.Cause);
        Assert.Contains(remedy, error.Message);
    }

    [Fact]
    public void Large_rates_pass_in_other_money_and_for_a_critical_peak()
    {
        Assert.Equal(40, Shop("currency=JPY", "tariff.charges.levy.per_kwh=8").Charges["levy"]);
        Assert.Equal(6, Shop("tariff.charges.levy.per_kwh=[1.2, 0.02]").Charges["levy"]);
    }

    [Fact]
    public void Vat_on_a_price_that_has_its_own_tax_is_warned_of() => Assert.Contains(
        Load(Street, "tariff.import={wholesale: 0.1, tax: 0.2}").Warnings, warning => warning.Contains("remove 'tax'"));

    [Fact]
    public void Members_share_a_tariff_only_if_its_charges_are_the_same()
    {
        Assert.Single(Load(Street, "participants.shop.tariff={vat: 0.2}").Tariffs);
        Assert.Equal(2, Load(Street, "participants.shop.tariff={vat: 0.1}").Tariffs.Count);
        Assert.Equal(2, Load(Street, "participants.shop.tariff={alone: {vat: 0.1}}").Tariffs.Count);
    }
}
