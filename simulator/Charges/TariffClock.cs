using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Markets;

namespace Exchange.Simulator.Charges;

/// <summary>Turns one tariff's series into what the rule for charges takes, slot after slot.</summary>
internal sealed class TariffClock(Calendar calendar)
{
    private readonly BillingMonths _months = new(calendar.TimeZone);
    private ChargedSlot _now = new(ChargeRates.None, default, default, default);

    public ref readonly ChargedSlot Now => ref _now;

    public void MoveTo(Slot slot, Tariff tariff)
    {
        var rate = tariff.RateIn(slot);
        _now = new ChargedSlot(
            tariff.Charges?.RatesOver(calendar.SecondOf(slot), calendar.SecondOf(slot + 1), _now.Charges)
                ?? ChargeRates.None,
            rate,
            Billing.Spread(rate.StandingPerDay, slot, calendar.SlotSeconds),
            _months.At(calendar.StartOf(slot)));
    }
}
