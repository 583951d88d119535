using System.Collections.Concurrent;
using Exchange.Bindings;
using Exchange.Node;
using Exchange.Node.Sites;
using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Support;

namespace Exchange.Tests.Node;

/// <summary>
/// Nodes on their own clocks, with a pilot's gate half a slot before delivery, against <c>simulate</c>. Each site
/// repeats what it expected and read in the simulation, which is right as long as it wins the same awards.
/// </summary>
public sealed class FreeRunningTests(TestChain chain) : IClassFixture<TestChain>
{
    // The farm and the roof are the clearers, and the roof is down in a slot that it should clear.
    private const string Village = """
        duration: 4h
        zones: [{name: village}, {name: hill, parent: village, limit_kw: 3, fee: 0.01}]
        participants:
          - {name: farm, zone: hill, strategy: {type: adaptive, patience: 1}, devices: [{type: generator, kw: [5, 3]}]}
          - {name: roof, strategy: undercut, devices: [{type: generator, kw: 2}]}
          - {name: shop, forecast: persistence, devices: [{type: load, kw: [3, 1, 4, 2]}]}
          - {name: store, devices: [{type: load, kw: 1}, {type: battery, kwh: 4, kw: 2, soc: 0.9, sell_above: 0.5}]}
        contracts: [{type: forward, buyer: shop, seller: farm, kw: 1, at: 0h, for: 3h, price: 0.15}]
        events: [{type: crash, participant: roof, at: 1h, for: 1h}]
        """;

    private readonly List<SimulatedSlot> _simulated = [];
    private readonly ConcurrentDictionary<(int Participant, Slot Slot), Award> _dispatched = [];

    [Fact]
    public async Task Nodes_on_their_own_clocks_give_the_bills_of_simulate_though_a_clearer_fails()
    {
        var scenario = Play.Load(Village);
        var summary = Play.Watching(scenario, record => _simulated.Add(new(
            [.. record.Sheet.Strategies],
            [.. record.Sheet.Down],
            [.. record.Sheet.Outlooks],
            [.. record.Sheet.Awards],
            [.. record.Sheet.Readings])));
        int[] everyone = [.. Enumerable.Range(0, scenario.Participants.Count)];
        await using var street = await DeployAsync(scenario);
        await street.StartAsync(everyone);

        for (Slot slot = default; slot.Number < _simulated.Count; slot++)
        {
            await TradeAsync(street, slot, everyone);
            Assert.Equal(_simulated[slot.Number].Awards, everyone.Select(node => _dispatched[(node, slot)]));
            await SettleBeforeAsync(street, slot, everyone);
        }

        await SettleBeforeAsync(street, new Slot(_simulated.Count), everyone);

        Assert.Equal(0, street.View.OutcomeOf(new Slot(1))!.Clearer);
        Assert.NotEqual(0, summary.Community.TradedKwh);
        foreach (var (number, expected) in summary.Participants.Values.Index())
        {
            var account = await street.Contracts.Exchange.AccountAsync(number, Street.Cancellation);
            Assert.Equal(expected.Bill, 100 - (account.Balance + account.Locked).Amount);
        }
    }

    private static async Task SettleBeforeAsync(Street street, Slot slot, int[] everyone)
    {
        await street.AdvanceToAsync(street.Times.Start(slot) + street.Times.TurnLength);
        await Eventually.HoldsAsync(() => everyone.All(node => street.View.DueOf(node) == slot));
    }

    /// <summary>Moves block time through a slot's gate. Whoever the simulation had down misses it.</summary>
    private async Task TradeAsync(Street street, Slot slot, int[] everyone)
    {
        var down = everyone.Where(node => _simulated[slot.Number].Down[node]).ToArray();
        foreach (var node in down)
        {
            await street.StopAsync(node);
        }

        await street.AdvanceToAsync(street.Times.Gate(slot) - 1);
        await Eventually.HoldsAsync(
            () => everyone.Except(down).All(node => street[node].Prosumer.Trader.IsAssured(slot, 0)));
        var turn = down.Contains(street.View.ClearerOf(slot, 0)!.Number) ? 1 : 0;
        await street.AdvanceToAsync(street.Times.TurnStart(slot, turn));
        await Eventually.HoldsAsync(() => street.View.IsFinal(slot));
        foreach (var node in down)
        {
            await street.StartAsync(node);
        }

        await Eventually.HoldsAsync(() => everyone.All(node => _dispatched.ContainsKey((node, slot))));
    }

    private async Task<Street> DeployAsync(Scenario scenario)
    {
        const int Length = TestMarket.SlotLength;
        var setup = scenario.Market;
        var street = await Street.DeployAsync(
            chain,
            plan => plan with
            {
                Rules = setup.Rules,
                Schedule = plan.Schedule with { Origin = plan.Schedule.Origin + Length, GateOffset = -Length / 2 },
                Zones = [.. setup.Zones.Zip(scenario.Links)],
                Founders =
                [
                    .. plan.Founders.Zip(
                        setup.Participants, (one, terms) => one with { Member = one.Member with { Terms = terms } }),
                ],
            },
            setup.Participants.Count);
        await chain.Chain.FundAsync([TestMarket.Owner(3).Address], Street.Cancellation);
        await street.Market.RecordAsync(scenario.Agreements.Single().Agreement);
        street.Clock = NodeClock.Own;
        street.Adjust = (number, options) => options with
        {
            Site = _ => new RepeatingSite(this, number, street.Contracts.Domain),
            Strategy = _simulated[0].Strategies[number],
        };
        return street;
    }

    private sealed record SimulatedSlot(
        StrategySettings[] Strategies, bool[] Down, Outlook[] Outlooks, Award[] Awards, Reading[] Readings);

    private sealed class RepeatingSite(FreeRunningTests test, int participant, SigningDomain domain) : ISite
    {
        public ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation) =>
            new(test._simulated.ElementAtOrDefault(slot.Number)?.Outlooks[participant] ?? default);

        public ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation)
        {
            test._dispatched[(participant, slot)] = award;
            return ValueTask.CompletedTask;
        }

        public ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation)
        {
            var reading = new ReadingMessage(participant, slot, test._simulated[slot.Number].Readings[participant]);
            return new(TestMarket.Meter(participant).Sign(domain, reading));
        }
    }
}
