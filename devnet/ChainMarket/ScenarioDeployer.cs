using System.Diagnostics;
using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Node.Chain;
using Exchange.Rules;
using Exchange.Simulator.Markets;

namespace Exchange.Devnet.ChainMarket;

/// <summary>Deploys a scenario's market, with a schedule that suits the chain.</summary>
internal static class ScenarioDeployer
{
    private const int MostClearers = 16;
    private const int ParticipantsPerPace = 100;

    public static async Task<MarketContracts> DeployAsync(
        MarketSetup setup,
        IChain chain,
        MarketKeys keys,
        IReadOnlyList<string> urls,
        NodeMarketOptions options,
        CancellationToken cancellation)
    {
        await chain.FundAsync(keys.Owners.Append(keys.Operator).Select(key => key.Address), cancellation);
        var sender = chain.SenderFor(keys.Operator);
        var count = setup.Participants.Count;
        var clearers = Math.Min(count, MostClearers);
        var plan = new MarketPlan(
            setup.Currency,
            setup.Rules,
            await ScheduleAsync(chain, sender, setup, options, cancellation),
            [.. setup.Zones.Select(zone => (zone, Link.Free))],
            [.. setup.Tariffs.Select(name => (new Tariff(name, keys.Supplier.Address), default(Rate)))],
            [
                .. setup.Participants.Select((terms, i) => new Founder(
                    new Member(terms, keys.Owners[i].Address, keys.Meters[i].Address, urls[i]),
                    setup.Deposits[i],
                    options.Tokens)),
            ])
        {
            // Spread over the registry, so that a fault in one group of participants leaves some.
            Clearers = [.. Enumerable.Range(0, clearers).Select(seat => seat * count / clearers)],
            Oracle = keys.Oracle.Address,
            Sharing = setup.Sharing is var (rules, shares) ? new SharingPlan(rules) { Shares = shares } : null,
        };
        return await MarketDeployer.DeployAsync(sender, plan, cancellation);
    }

    /// <summary>Refuses to resume a market whose members are not the scenario's.</summary>
    public static void RequireSame(MarketSetup setup, MarketKeys keys, MarketView market)
    {
        foreach (var (number, terms) in setup.Participants.Index())
        {
            if (market.MemberAt(number) is not { } member || member.Terms != terms
                || member.Owner != keys.Owners[number].Address)
            {
                throw new RefusedException(
                    $"The market in this folder lacks {terms.Name}, or has other terms or another key for it. "
                    + "Resume it with its own scenario, or start in a new folder.");
            }
        }
    }

    /// <summary>The gate lies inside the slot, so that each slot is settled before the next is traded.</summary>
    private static async Task<Schedule> ScheduleAsync(
        IChain chain, ISender sender, MarketSetup setup, NodeMarketOptions options, CancellationToken cancellation)
    {
        if (chain.ControlsTime)
        {
            var now = (await chain.Client.LatestBlockAsync(cancellation)).Time;
            return new Schedule(
                now, SlotLength: 3600, GateOffset: 600, TurnLength: 60, ClearWindow: 2400, ReadingWindow: 3600);
        }

        var participants = setup.Participants.Count;
        var pace = options.Pace
            ?? (await MeasureAsync(sender, cancellation) * (1 + (participants / ParticipantsPerPace)));

        // Deploying takes about a dozen rounds, and a process takes about a second to start.
        var setUp = ((setup.Sharing is null ? 12 : 15) * pace) + (options.Processes ? 2 + participants : 0);
        var origin = (await chain.Client.LatestBlockAsync(cancellation)).Time + setUp;

        // Nodes deal one at a time, so each agreement waits for a block of its own.
        var dealing = options.Agreements * Math.Max(1, pace - 1);

        // Sharing closes four paces after a slot's end, of which settling takes two, and then needs a block.
        var sharing = setup.Sharing is null ? 0 : 4 * pace;
        return new Schedule(
            origin,
            SlotLength: (10 * pace) + dealing + sharing,
            GateOffset: (6 * pace) + dealing + sharing,
            TurnLength: pace,
            ClearWindow: 4 * pace,
            ReadingWindow: 100 * pace);
    }

    /// <summary>
    /// The seconds until a transaction that has just missed a block is mined, and one for the work before it.
    /// </summary>
    private static async Task<int> MeasureAsync(ISender sender, CancellationToken cancellation)
    {
        var nothing = ContractCall.Transfer(sender.Address, 0);
        await sender.SendAsync(nothing, cancellation);
        var started = Stopwatch.GetTimestamp();
        await sender.SendAsync(nothing, cancellation);
        return 1 + Math.Max(1, (int)Math.Round(Stopwatch.GetElapsedTime(started).TotalSeconds));
    }
}
