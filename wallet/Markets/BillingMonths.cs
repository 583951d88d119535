using Exchange.Rules;
using NodaTime;

namespace Exchange.Wallet.Markets;

/// <summary>Finds the calendar months of a time zone. It remembers the last, so give each thread its own.</summary>
internal sealed class BillingMonths(DateTimeZone zone)
{
    private BillingMonth _last;

    public BillingMonth At(Instant instant)
    {
        if (!_last.Contains(instant.ToUnixTimeSeconds()))
        {
            var first = instant.InZone(zone).Date.With(DateAdjusters.StartOfMonth);
            _last = new BillingMonth((first.Year * 12) + first.Month - 1, StartOf(first), StartOf(first.PlusMonths(1)));
        }

        return _last;
    }

    private long StartOf(LocalDate date) =>
        date.AtMidnight().InZoneLeniently(zone).ToInstant().ToUnixTimeSeconds();
}
