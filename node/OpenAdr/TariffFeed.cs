using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Node.OpenAdr;

/// <summary>
/// Works out what a tariff still lacks of the prices in OpenADR events. It keeps no state: every announcement ends with
/// a return to the usual rate, so the registry's last rate is the usual one, and a withdrawn event is undone.
/// </summary>
/// <param name="market">The market.</param>
/// <param name="tariff">The tariff's number.</param>
/// <param name="origin">The Unix second for which slot 0 delivers; on a devnet, that is not the chain's time.</param>
internal sealed class TariffFeed(MarketContracts market, int tariff, long origin)
{
    /// <summary>Three weeks of quarter-hours.</summary>
    public const int MostSlots = 2016;

    private const int ChangesPerCall = 48;

    private static readonly Slot s_farFuture = new(int.MaxValue / 2);

    public long StartOf(Slot slot) => origin + ((long)slot.Number * market.Rules.SlotSeconds);

    /// <summary>The changes that bring some slots in line with the events; none if they already are.</summary>
    /// <exception cref="RefusedException">The prices are in another currency.</exception>
    public async Task<RatePlan> PlanAsync(AdrSchedule events, Slot first, int slots, CancellationToken cancellation)
    {
        var (from, to) = (StartOf(first), StartOf(first + slots));
        var priced = events.Events
            .Where(each => each.Within(AdrSignal.ImportPrice, from, to).Any()
                || each.Within(AdrSignal.ExportPrice, from, to).Any())
            .ToList();
        priced.ForEach(CheckCurrency);

        var usual = await market.Registry.RateAsync(tariff, s_farFuture, cancellation);
        List<(Slot From, Rate Rate)> changes = [];
        for (var slot = first; slot <= first + slots; slot++)
        {
            var rate = slot == first + slots ? usual : usual with
            {
                Import = Mean(AdrSignal.ImportPrice, slot, usual.Import),
                Export = Mean(AdrSignal.ExportPrice, slot, usual.Export),
            };

            // A change wipes out all later ones, so from the first on the registry no longer matters.
            var standing = changes is [.., var last]
                ? last.Rate
                : await market.Registry.RateAsync(tariff, slot, cancellation);
            if (rate != standing)
            {
                changes.Add((slot, rate));
            }
        }

        return new RatePlan(changes, usual, priced.Count);

        Price Mean(AdrSignal signal, Slot slot, Price otherwise) =>
            Price.FromPerKilowattHour(events.Mean(signal, StartOf(slot), StartOf(slot + 1), otherwise.PerKilowattHour));
    }

    /// <summary>
    /// Each call ends on the usual rate, so that stopping between two cannot leave a peak price for good.
    /// </summary>
    public IEnumerable<ContractCall> Calls(RatePlan plan)
    {
        for (var next = 0; next < plan.Changes.Count; next += ChangesPerCall)
        {
            var page = plan.Changes.Skip(next).Take(ChangesPerCall).Concat(
                plan.Changes.Skip(next + ChangesPerCall).Take(1).Select(change => change with { Rate = plan.Usual }));
            yield return market.Registry
                .PublishRates(page.Select(change => (tariff, change.From, change.Rate))).Single();
        }
    }

    private void CheckCurrency(AdrEvent priced)
    {
        if (priced.Currencies.FirstOrDefault(
            code => !code.Equals(market.Currency, StringComparison.OrdinalIgnoreCase)) is { } other)
        {
            throw new RefusedException(
                $"The event {priced.Name} has prices in {other}, and this market trades in {market.Currency}.");
        }
    }
}

/// <param name="Changes">The rates to announce, in order.</param>
/// <param name="Usual">The rate where no event gives one.</param>
/// <param name="Events">How many events have a price for those slots.</param>
internal sealed record RatePlan(IReadOnlyList<(Slot From, Rate Rate)> Changes, Rate Usual, int Events);
