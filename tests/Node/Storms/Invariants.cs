using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node.Chain;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Auditing;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;

namespace Exchange.Tests.Node.Storms;

/// <summary>
/// What must hold once a storm has passed, judged from the chain and from what the nodes told each other.
/// </summary>
internal sealed class Invariants(Storm storm, List<MarketEvent> events, MarketView market)
{
    private static readonly int[] s_members = [.. Enumerable.Range(0, Storm.Members)];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private MarketContracts Contracts => storm.Contracts;

    /// <summary>The slots whose gates have passed. All but the last two have ended.</summary>
    private Slot[] Slots => [.. Enumerable.Range(0, market.OpenSlot.Number).Select(number => new Slot(number))];

    private IEnumerable<OrderMessage> Signed =>
        storm.Witness.Orders.Concat(events.OfType<OrderPosted>().Select(posted => posted.Order.Message));

    public static async Task CheckAsync(Storm storm)
    {
        var follower = await Follower.StartAsync(storm.Contracts, Cancellation);
        var events = await storm.Contracts.EventsAsync(0, follower.Block, Cancellation).ToListAsync(Cancellation);
        var invariants = new Invariants(storm, events, follower.Market);
        await invariants.AuditAgreesAsync();
        await invariants.TokensEqualAccountsAndWithdrawalsArePaidOnceAsync();
        invariants.NothingIsSignedTwice();
        invariants.TradesHaveTwoSidesAndKeepWithinSignedLimits();
        invariants.EveryReadingSettlesOnce();
        invariants.ReceiptsAreHonouredAndNoBondIsLost();
        invariants.FaultsStopNobodyElse();
        invariants.NodesKnowTheirTrades();
    }

    private async Task AuditAgreesAsync()
    {
        var deployment = new Deployment(Contracts.Chain.Url, ChainId: 0, Contracts.Exchange.Address);
        using var session = await MarketSession.OpenAsync(deployment, Cancellation);
        var report = await Auditor.AuditAsync(session, Cancellation);

        Assert.Empty(report.Findings.Concat(report.Notes));
        Assert.Equal(Slots.Length - 2, report.Slots);
    }

    private async Task TokensEqualAccountsAndWithdrawalsArePaidOnceAsync()
    {
        var owed = await Contracts.Exchange.HouseBalanceAsync(Contracts.Operator, Cancellation)
            + await Contracts.Exchange.HouseBalanceAsync(TestMarket.SupplierKey.Address, Cancellation);
        foreach (var member in s_members)
        {
            owed += (await Contracts.Exchange.AccountAsync(member, Cancellation)).Total;
            var asked = events.OfType<WithdrawalRequested>().Where(request => request.Participant == member);
            var tokens = await Contracts.Token.BalanceAsync(TestMarket.Owner(member).Address, Cancellation);
            Assert.Equal(50 + asked.Sum(request => request.Amount.Amount), tokens.Amount);
        }

        Assert.Equal(owed, await Contracts.Token.BalanceAsync(Contracts.Exchange.Address, Cancellation));
    }

    private void NothingIsSignedTwice() => Assert.All(
        Signed.GroupBy(order => (order.Participant, order.Slot, order.Revision)),
        same => Assert.True(same.Distinct().Count() == 1, $"Two orders were signed as {same.Key}."));

    private void TradesHaveTwoSidesAndKeepWithinSignedLimits()
    {
        foreach (var slot in Slots)
        {
            var outcome = market.OutcomeOf(slot);
            var lines = outcome?.Lines ?? [];
            Assert.Equal(0, lines.Sum(line => line.Step.Buys ? line.Filled.WattHours : -line.Filled.WattHours));
            Assert.Equal(outcome?.Fees.Amount ?? 0, s_members.Sum(member => outcome?.AwardOf(member).Paid.Amount ?? 0));
            foreach (var (owner, step, filled, paid) in lines)
            {
                var order = Signed.First(order =>
                    (order.Participant, order.Slot, order.Revision) == (owner, slot, outcome!.RevisionOf(owner)));
                Assert.Contains(step, PackedSteps.UnpackAsSigned(order.Steps));
                Assert.True(filled <= step.Energy && paid <= (step.Buys ? filled : -filled) * step.Price);
            }
        }
    }

    private void EveryReadingSettlesOnce() => Assert.All(s_members, member => Assert.Equal(
        Slots[..^2].Select(slot => (slot, StormSite.Metered(member, slot))),
        from settled in events.OfType<Settled>()
        from line in settled.Lines
        where line.Participant == member
        select (settled.Slot, line.Net)));

    private void ReceiptsAreHonouredAndNoBondIsLost()
    {
        Assert.Empty(events.OfType<OmissionProved>());
        foreach (var (clearer, receipt) in storm.Witness.Receipts)
        {
            var outcome = market.OutcomeOf(receipt.Slot);
            Assert.True(
                outcome?.Clearer != clearer || outcome.RevisionOf(receipt.Participant) >= receipt.Revision,
                $"Clearer {clearer} left out {receipt}.");
        }
    }

    private void FaultsStopNobodyElse()
    {
        foreach (var slot in Slots)
        {
            var (outcome, well) = (market.OutcomeOf(slot), s_members.Where(n => storm.Witness.WasWell(n, slot.Number)));
            Assert.True(
                outcome?.Clearer is not null || !well.Any(member => member < Storm.Clearers),
                $"Slot {slot} was not cleared, though a clearer was well.");
            if (outcome?.Clearer == market.ClearerOf(slot, 0)!.Number)
            {
                Assert.All(well, member => Assert.True(
                    outcome.RevisionOf(member) is not null, $"Slot {slot} lacks the order of {member}, who was well."));
            }
        }

        Assert.Equal(
            s_members.Select(_ => Verdict.Accepted), market.OutcomeOf(Slots[^1])!.Orders.Select(o => o.Verdict));
    }

    private void NodesKnowTheirTrades()
    {
        foreach (var node in storm.Nodes)
        {
            Assert.True(node.Host?.IsHealthy, $"Node {node.Number} has not recovered.");
            Assert.Equal(
                Slots.Select(slot => (slot.Number, Award: market.AwardOf(node.Number, slot)!.Value))
                    .Where(trade => trade.Award != default),
                node.Host!.Prosumer.Trader.TradesFrom(default).Select(trade => (trade.Slot, trade.Award.FromWire())));
        }
    }
}
