using Exchange.Rules;
using Exchange.Wallet.Commands;
using NodaTime;

namespace Exchange.Wallet.Markets;

/// <summary>A member's charges, which the chain does not hold.</summary>
/// <param name="Zone">The time zone of its months.</param>
/// <param name="RatesIn">Its rates in a slot. Slots are asked for in order.</param>
internal sealed record MemberCharges(DateTimeZone Zone, Func<Slot, ChargeRates> RatesIn);

/// <summary>Applies the rule for charges to the quantities in a member's statement.</summary>
internal static class StatementCharges
{
    /// <summary>
    /// What a period's settled slots added. Peaks and net metering look back to the start of their month or year, so
    /// the statements of adjoining periods add up.
    /// </summary>
    public static async Task<ChargeBill> ReadAsync(
        MarketSession session,
        int participant,
        IReadOnlyList<StatementEntry> entries,
        MemberCharges charges,
        (Slot From, Slot To) period,
        CancellationToken cancellation)
    {
        var state = await session.Contracts.Exchange.AccountAsync(participant, cancellation);
        var registry = (await RegistryLog.ReadAsync(session, cancellation)).State;
        var (tariff, slotSeconds) = (session.Members[participant].Terms.Tariff, session.Contracts.Rules.SlotSeconds);
        var (bySlot, months) = (entries.ToLookup(entry => entry.Slot), new BillingMonths(charges.Zone));
        var account = new ChargeAccount();
        ChargeBill? before = null;
        var first = entries.Count > 0 ? entries[0].Slot : state.NextReading;
        for (var slot = first; slot < state.NextReading && slot < period.To; slot++)
        {
            before ??= slot >= period.From ? account.Bill() : null;
            var rate = registry.RateIn(tariff, slot);
            var standing = Billing.Spread(rate.StandingPerDay, slot, slotSeconds);
            var month = months.At(session.Calendar.Start(slot));
            account.Add(UsageOf([.. bySlot[slot]]), new ChargedSlot(charges.RatesIn(slot), rate, standing, month));
        }

        var after = account.Bill();
        return after - (before ?? after);
    }

    /// <summary>The energy of a slot's entries adds up to its reading, corrections included.</summary>
    private static Usage UsageOf(StatementEntry[] entries)
    {
        var usage = new Usage(Sum(entries).Energy);
        Add(entry => entry.Kind is (>= EntryKind.Spot and <= EntryKind.Option) or EntryKind.Outage);
        Add(entry => entry.Kind == EntryKind.Reserve);
        Add(entry => entry.Kind == EntryKind.Island);
        Add(entry => entry.Kind == EntryKind.Shared);
        return usage;

        void Add(Predicate<StatementEntry> isOfGroup)
        {
            var group = Array.FindAll(entries, isOfGroup);
            usage.AddPeers(Sum(group).Energy, Sum(group.Where(IsPurchase)));
        }
    }

    /// <summary>A stopped sale and paid curtailment also raise a reading, but buy nothing.</summary>
    private static bool IsPurchase(StatementEntry entry) => entry.Energy > Energy.Zero
        && entry.Kind != EntryKind.Outage
        && !(entry.Kind == EntryKind.Reserve && entry.Amount > Money.Zero);

    private static TradeSum Sum(IEnumerable<StatementEntry> entries) => entries.Aggregate(
        default(TradeSum), (sum, entry) => sum + new TradeSum(entry.Energy.GetValueOrDefault(), -entry.Amount));
}
