using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node;
using Exchange.Node.Chain;
using Exchange.Node.Sharing;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Tests.Wallet;
using Exchange.Wallet.Auditing;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Node;

public sealed class SharingTests(TestChain chain) : IClassFixture<TestChain>
{
    private const int Window = 100;

    [Fact]
    public async Task Nodes_on_their_own_clocks_share_each_slot_though_the_first_clearer_is_down()
    {
        await using var street = await Street.DeployAsync(chain, plan => Sharing(plan, SharingKey.Dynamic));
        street.Clock = NodeClock.Own;
        await street.StartAsync();
        await street.AdvanceToAsync(street.Times.End(default) + street.Times.Grace);
        await Eventually.HoldsAsync(() => Enumerable.Range(0, 3).All(node => street.View.DueOf(node).Number == 1));
        await street.StopAsync(0);

        await street.AdvanceToAsync(street.Times.End(default) + Window + street.Times.TurnLength);

        await Eventually.HoldsAsync(async () => await street.BalanceAsync(0) == 100.38m);
        Assert.Equal(99.81m, await street.BalanceAsync(2));
        Assert.Empty(street.View.OutcomeOf(default)!.Orders);
    }

    [Fact]
    public async Task Anyone_finishes_a_large_slot_that_another_left_half_paid_and_the_audit_agrees()
    {
        const int Members = SharingContract.MembersPerCall + 20;
        var random = new Random(1);
        var market = await DeployAsync(
            chain.Chain,
            Enumerable.Range(0, Members).Select(i => new Participant($"m{i}", Zone: i % 2)),
            plan => Sharing(plan, SharingKey.Cascade, [.. plan.Founders.Select(_ => (uint)random.Next(4))]));
        await market.SettleAsync(0, [.. Enumerable.Range(0, Members).Select(_ => (long)random.Next(-2000, 3000))]);
        await chain.Chain.AdvanceToAsync(market.Contracts.Schedule.End(default) + Window, Cancellation);
        var follower = await Follower.StartAsync(market.Contracts, Cancellation);
        List<MarketEvent> events = [];

        await ShareAsync(calls => calls.SkipLast(1));
        var halfPaid = await market.Contracts.Sharing!.ProgressAsync(default, Cancellation);
        await ShareAsync(calls => calls);

        Assert.Equal((SharingPass.Payment, true), (halfPaid.Pass, halfPaid.Next > 0));
        Assert.Equal([false, true], events.OfType<Shared>().Select(page => page.IsLast));
        var lines = events.OfType<Shared>().SelectMany(page => page.Lines);
        Assert.Equal(0, lines.Sum(line => line.Allotment.Energy.WattHours));
        using var session = await market.ConnectAsync();
        Assert.Empty((await Auditor.AuditAsync(session, Cancellation)).Findings);

        Task ShareAsync(Func<IEnumerable<ContractCall>, IEnumerable<ContractCall>> choose) =>
            new Sharer(follower, async (calls, _) => events.AddRange(await market.SendAsync(Owner(7), choose(calls))))
                .ShareAsync(default, Cancellation);
    }

    [Fact]
    public async Task Page_that_passes_the_gas_cap_is_halved()
    {
        // Each member has a tariff and a supplier of its own, and a later slot is being cleared.
        const int Members = 400;
        var market = await DeployAsync(
            chain.Chain,
            Enumerable.Range(0, Members).Select(i => new Participant($"m{i}", Tariff: i)),
            plan => Sharing(plan, SharingKey.Dynamic) with
            {
                Tariffs = [.. plan.Founders.Select(one => (new Tariff("", one.Member.Meter), TestMarket.Rate))],
                HouseDeposit = Money.Zero,
            });
        await market.SettleAsync(0, [.. Enumerable.Range(0, Members).Select(i => i % 2 == 0 ? 1000L : -1000)]);
        await chain.Chain.AdvanceToAsync(market.Contracts.Schedule.Gate(new Slot(2)), Cancellation);
        List<MarketEvent> events = [];

        await new Sharer(
            await Follower.StartAsync(market.Contracts, Cancellation),
            async (calls, _) => events.AddRange(await market.SendAsync(Owner(0), calls)))
            .ShareAsync(default, Cancellation);

        Assert.Equal([220, 180], events.OfType<Shared>().Select(page => page.Lines.Count));
    }

    private static MarketPlan Sharing(MarketPlan plan, SharingKey key, params uint[] shares) => plan with
    {
        Rules = plan.Rules with { Mechanism = Mechanism.None },
        Sharing = new SharingPlan(new SharingRules(key, SharingScope.Zone)) { Window = Window, Shares = shares },
    };
}
