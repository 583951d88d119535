using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Instruments;

/// <summary>What an option pays its holder on simulated prices.</summary>
/// <param name="Premium">The mean.</param>
/// <param name="Low">One path in twenty pays less than this.</param>
/// <param name="High">One in twenty pays more.</param>
/// <param name="Paths">How many were simulated.</param>
/// <param name="PastSlots">How many slots of history they were drawn from.</param>
/// <param name="Seed">The same seed and history give the same figures.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record PremiumEstimate(Money Premium, Money Low, Money High, int Paths, int PastSlots, int Seed)
{
    public string Method => $"The mean payoff over {Paths:N0} simulated price paths (seed {Seed}). " + (PastSlots == 0
        ? "The market has no history, so each price is drawn evenly between the export and import tariffs."
        : $"Each day of a path repeats a random day of the zone's history ({Terminal.Names.Count(PastSlots, "slot")}); "
            + "a time of day with no history is drawn evenly between the tariffs.");
}

/// <summary>
/// Values an option by a bootstrap of whole days, which keeps the daily shape of prices and the way in which one day's
/// move together. The holder is taken to exercise in full whenever the strike beats the price.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FairPremium(AgreementKind kind, int slotSeconds, Slot open)
{
    public const int DefaultSeed = 1;

    private const int Day = 86_400;
    private const int DaysRemembered = 28;
    private const int MostPaths = 2000;
    private const int MostDraws = 20_000_000;

    private readonly Dictionary<Slot, (Price Price, Temperature? Temperature)> _past = [];

    private Slot Oldest => new(Math.Max(0, open.Number - (DaysRemembered * Day / slotSeconds)));

    /// <summary>Values an option at the prices that one member has faced.</summary>
    public static async Task<PremiumEstimate> EstimateAsync(
        MarketSession session, Agreement terms, int member, int seed, CancellationToken cancellation)
    {
        var (_, zone, tariff) = session.Members[member].Terms;
        var model = new FairPremium(terms.Kind, session.Contracts.Rules.SlotSeconds, session.OpenSlot);
        var registry = new RegistryState();
        Dictionary<Slot, Temperature> temperatures = [];
        await foreach (var happened in session.History.EventsAsync(session.Latest.Number, cancellation))
        {
            registry.Apply(happened);
            if (happened is TemperatureReported report)
            {
                temperatures[report.Slot] = report.Temperature;
            }
            else if (happened is Cleared { Slot: var slot } cleared)
            {
                model.Observe(
                    slot,
                    cleared.Zones.ElementAtOrDefault(zone).Price,
                    tariff < registry.Tariffs.Count ? registry.RateIn(tariff, slot) : null,
                    temperatures.Remove(slot, out var reported) ? reported : null);
            }
        }

        return model.Estimate(terms, slot => registry.RateIn(tariff, slot), seed);
    }

    /// <summary>
    /// Notes a past slot. The holder can always turn to its supplier, so the tariff bounds the zone's price, and
    /// stands in for it where nothing traded.
    /// </summary>
    public void Observe(Slot slot, Price? zonePrice, Rate? rate, Temperature? temperature)
    {
        if (slot >= Oldest && rate is var (import, export, _))
        {
            var price = kind == AgreementKind.Call
                ? Price.Min(zonePrice ?? import, import)
                : Price.Max(zonePrice ?? export, export);
            _past[slot] = (price, temperature);
        }
    }

    public PremiumEstimate Estimate(Agreement terms, Func<Slot, Rate> announced, int seed)
    {
        // Each time of day has its past slots, the latest first.
        var byTime = _past.OrderByDescending(past => past.Key).GroupBy(past => TimeOf(past.Key), past => past.Value)
            .ToDictionary(time => time.Key, time => time.ToArray());
        var days = byTime.Values.Select(past => past.Length).DefaultIfEmpty(1).Max();
        var random = new Random(seed);
        var payoffs = new double[Math.Clamp(MostDraws / terms.Slots, 1, MostPaths)];
        for (var path = 0; path < payoffs.Length; path++)
        {
            var (day, daysBack) = (-1L, 0);
            for (var slot = terms.First; slot < terms.End; slot++)
            {
                if ((long)(slot - open) * slotSeconds / Day is var today && today != day)
                {
                    (day, daysBack) = (today, random.Next(days));
                }

                var (price, temperature) = byTime.TryGetValue(TimeOf(slot), out var past)
                    ? past[daysBack % past.Length]
                    : (Between(announced(slot), random.NextDouble()), null);
                var gain = (price - terms.Price.At(temperature)).Millionths * (kind == AgreementKind.Call ? 1 : -1);
                payoffs[path] += (double)Math.Max(0, gain) * terms.EnergyIn(slot).WattHours;
            }
        }

        Array.Sort(payoffs);
        var (low, high) = (payoffs[payoffs.Length / 20], payoffs[^(1 + (payoffs.Length / 20))]);
        return new(Rounded(payoffs.Average()), Rounded(low), Rounded(high), payoffs.Length, _past.Count, seed);
    }

    private static Price Between(Rate rate, double share) =>
        rate.Export + new Price((long)((rate.Import - rate.Export).Millionths * share));

    /// <summary>To a ten-thousandth of the currency, since further digits are noise.</summary>
    private static Money Rounded(double billionths) => new((Int128)Math.Round(billionths / 100_000) * 100_000);

    private long TimeOf(Slot slot) => (long)slot.Number * slotSeconds % Day / slotSeconds;
}
