using Exchange.Rules;

namespace Exchange.Tests.Rules.Accounts;

public class SettlementTests
{
    private static readonly Rate s_rate = new(new Price(300_000), new Price(80_000));

    [Fact]
    public void Seller_who_under_delivers_pays_for_the_replacement_at_no_less_than_the_zones_price()
    {
        var residual = Settle(new Reading(new Energy(-400)), sold: 1000, bought: 0, price: 400_000);

        Assert.Equal(
            new Residual(new Energy(600), default, Money.FromAmount(0.24m), Money.FromAmount(0.18m)), residual);
    }

    [Fact]
    public void Unused_purchase_earns_no_more_than_the_zones_price() =>
        Assert.Equal(-0.02m, Settle(default, sold: 0, bought: 1000, price: 20_000).Paid.Amount);

    [Fact]
    public void Purchase_that_an_outage_cut_short_is_paid_back()
    {
        var residual = Settle(new Reading(new Energy(500), OutageSeconds: 1800), sold: 0, bought: 1000, price: 200_000);

        Assert.Equal(new Residual(default, new Energy(-500), Money.FromAmount(-0.1m), default), residual);
    }

    [Theory]
    [InlineData(900)]
    [InlineData(1)]
    public void Standing_charge_adds_up_exactly_over_a_day(int slotSeconds)
    {
        var perDay = new Money(333_333_337);
        var shares = Enumerable.Range(7, 86_400 / slotSeconds).Select(
            slot => Settlement.Spread(perDay, new Slot(slot), slotSeconds));

        Assert.Equal(perDay, shares.Aggregate((a, b) => a + b));
    }

    [Fact]
    public void Funds_leave_out_the_last_settlement_and_money_moved_during_the_clearing()
    {
        var accounts = new AccountBook();
        accounts.Open(0, default);
        accounts.Credit(0, new Money(100));
        accounts.Settle(0, new Money(-70));
        accounts.Credit(0, new Money(5), clearing: new Slot(1));

        Assert.Equal(new Money(100), accounts.Funds(0, new Slot(1)));
        Assert.Equal(new Money(35), accounts.Funds(0, new Slot(2)));
        Assert.True(accounts.Funds(0, new Slot(3)) < Money.Zero);
    }

    [Fact]
    public void Funds_leave_out_a_last_settlement_beyond_64_bits()
    {
        var accounts = new AccountBook();
        accounts.Open(0, default);
        accounts.Credit(0, new Money(100));
        accounts.Settle(0, -(Energy.SlotLimit * Price.Limit));

        Assert.Equal(new Money(100), accounts.Funds(0, new Slot(1)));
    }

    private static Residual Settle(Reading reading, long sold, long bought, long price)
    {
        var award = new Award { Sold = new Energy(sold), Bought = new Energy(bought) };
        var zone = new ZoneResult(new Price(price), new Price(price), new Price(price), default, default);
        return Settlement.Settle(reading, award, s_rate, zone, default, 3600);
    }
}
