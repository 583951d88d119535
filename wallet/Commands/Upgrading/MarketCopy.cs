using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Commands;

/// <summary>
/// Deploys the latest contracts with another market's token, clock, rules, zones, tariffs and members. Slots and
/// members keep their numbers. No account is opened, so an unfinished copy binds nobody and can be abandoned.
/// </summary>
internal static class MarketCopy
{
    /// <summary>
    /// The first slot in which a copy made at a time is sure to have the original's prices, links and meter keys. The
    /// new registry demands notice like any other, so it cannot repeat the changes that fall before that slot.
    /// </summary>
    public static Slot FirstEqualSlot(Schedule schedule, long time) =>
        schedule.OpenSlot(time) + schedule.NoticeSlots + 1;

    public static async Task<MarketContracts> DeployAsync(
        MarketSession original, ISender sender, int? correctionWindow, CancellationToken cancellation)
    {
        var (old, log) = (original.Contracts, await RegistryLog.ReadAsync(original, cancellation));
        var (state, first) = (log.State, FirstEqualSlot(old.Schedule, original.Latest.Time));
        var plan = new MarketPlan(
            old.Currency,
            old.Rules,
            old.Schedule,
            [.. state.Zones.Zip(state.LinksIn(first))],
            [.. state.Tariffs.Select((tariff, number) => (tariff, state.RateIn(number, first)))],

            // A node publishes its address once it serves the new market.
            [.. state.Members.Select(member => new Founder(member with { Url = "" }, Money.Zero))])
        {
            ClearerTerms = old.ClearerTerms,
            CorrectionWindow = correctionWindow,
            Oracle = state.Oracle == default ? null : state.Oracle,
        };
        var copy = await MarketDeployer.DeployUnfundedAsync(sender, plan, old.Token.Address, cancellation);

        var earliest = FirstEqualSlot(old.Schedule, (await old.Chain.LatestBlockAsync(cancellation)).Time);
        var rates = Later(log.Events.OfType<RatePublished>().Select(change => (change.Tariff, change.From)))
            .Select(change => (change.Number, change.From, state.RateIn(change.Number, change.From)));
        var links = Later(log.Events.OfType<LinkPublished>().Select(change => (change.Zone, change.From)))
            .Select(change => (change.Number, change.From, state.LinksIn(change.From)[change.Number]));
        await sender.SendAllAsync(
            [.. copy.Registry.PublishRates(rates), .. copy.Registry.PublishLinks(links)], cancellation);
        return copy;

        // An announcement replaces those for later slots, so they are repeated in the order of their slots.
        IEnumerable<(int Number, Slot From)> Later(IEnumerable<(int Number, Slot From)> changes) => changes
            .Where(change => change.From > first)
            .Select(change => (change.Number, From: change.From > earliest ? change.From : earliest))
            .Distinct()
            .OrderBy(change => change.From);
    }

    /// <summary>Refuses a market that is not the copy of another. Each member is compared as it moves.</summary>
    public static void RequireCopy(MarketContracts old, MarketContracts copy)
    {
        var difference = copy.Rules.Version <= old.Rules.Version ? "its contracts are no newer"
            : copy.OperatorHouse != old.Operator ? "another operator deployed it"
            : copy.Token.Address != old.Token.Address ? "it has another token"
            : copy.Schedule != old.Schedule ? "it has another clock"
            : copy.Rules with { Version = old.Rules.Version } != old.Rules ? "it has other rules"
            : copy.ClearerTerms != old.ClearerTerms ? "it has other terms for clearers"
            : null;
        if (difference is not null)
        {
            throw new BadInputException(
                $"The market at {copy.Exchange.Address} does not replace {old.Exchange.Address}: {difference}.",
                "Give the address that the operator's `exchange wallet operator upgrade` printed.");
        }
    }
}
