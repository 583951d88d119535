using Exchange.Bindings;
using Exchange.Node.Control;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Grpc.Core;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

public sealed class ClearerTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CallOptions Call => new(cancellationToken: Cancellation);

    [Fact]
    public async Task Nodes_trade_tell_their_sites_and_settle()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();

        var outcome = await street.PlayAsync(0);

        Assert.Equal(0, outcome.Clearer);
        Assert.Equal(OneKilowattHour, street.Sites[2].SetPoint?.Award.Bought);
        Assert.Equal(100.38m, await street.BalanceAsync(0));
        Assert.Equal(99.81m, await street.BalanceAsync(2));
        Assert.Equal(new Slot(1), street.View.DueOf(2));
        Assert.Equal(1, (await street.PlayAsync(1)).Clearer);
    }

    [Fact]
    public async Task Forged_replayed_early_and_late_orders_are_refused()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        await street.PlayAsync(0);
        using var channel = street.Dial(1);
        var clearer = new V1.Clearer.ClearerClient(channel);
        var order = street.Market.Order(2, 1, Buy(1000, 0.3m));
        var forged = Owner(1).Sign(street.Contracts.Domain, order.Message);
        var foreign = Owner(2).Sign(new SigningDomain(1, default), order.Message);
        var replayed = street.Market.Order(2, 0, Buy(1000, 0.3m)).ToWire();
        replayed.Slot = 1;

        Assert.Equal(StatusCode.Unauthenticated, await Submit(forged.ToWire()));
        Assert.Equal(StatusCode.Unauthenticated, await Submit(foreign.ToWire()));
        Assert.Equal(StatusCode.Unauthenticated, await Submit(replayed));
        Assert.Equal(StatusCode.Unauthenticated, await Submit(street.Market.Order(7, 1).ToWire()));
        Assert.Equal(StatusCode.FailedPrecondition, await Submit(street.Market.Order(2, 0).ToWire()));
        Assert.Equal(StatusCode.FailedPrecondition, await Submit(street.Market.Order(2, 9).ToWire()));
        Assert.Equal(
            StatusCode.InvalidArgument, await Submit(new V1.Order { Steps = { new V1.Step { WattHours = -1 } } }));
        Assert.Equal(OneKilowattHour, (await street.PlayAsync(1)).AwardOf(2).Bought);

        Task<StatusCode> Submit(V1.Order wire) => clearer.SubmitOrderAsync(wire, Call).RefusalAsync();
    }

    [Fact]
    public async Task Only_the_latest_revision_counts_and_a_second_order_with_its_number_is_refused()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync(0);
        using var channel = street.Dial(0);
        var clearer = new V1.Clearer.ClearerClient(channel);
        for (var revision = 1; revision <= Limits.RevisionsPerSlot; revision++)
        {
            var receipt = await Submit(revision, wattHours: revision);
            Assert.Equal(Owner(0).Address, receipt.FromWire().Signer(street.Contracts.Domain));
        }

        const int Last = Limits.RevisionsPerSlot;
        Assert.Equal(Last, (await Submit(Last, wattHours: Last)).Revision);
        Assert.Equal(StatusCode.AlreadyExists, await Submit(Last, wattHours: 500).RefusalAsync());
        Assert.Equal(StatusCode.FailedPrecondition, await Submit(1, wattHours: 1).RefusalAsync());
        Assert.Equal(StatusCode.ResourceExhausted, await Submit(Last + 1, wattHours: 500).RefusalAsync());
        Assert.Equal(new Energy(Last), (await street.PlayAsync(0)).AwardOf(2).Bought);

        AsyncUnaryCall<V1.Receipt> Submit(int revision, long wattHours)
        {
            var order = new OrderMessage(2, default, revision, Carrier.Electricity, Curve.Of(Buy(wattHours, 0.3m)));
            return clearer.SubmitOrderAsync(Owner(2).Sign(street.Contracts.Domain, order).ToWire(), Call);
        }
    }

    [Fact]
    public async Task Unfunded_and_malformed_orders_harm_nobody_else()
    {
        await using var street = await Street.DeployAsync(chain, members: 5);
        street.Sites[2].WattHours = 1_000_000;
        await street.StartAsync();
        var heat = new OrderMessage(3, default, 0, Carrier.Heat, Curve.Of(Buy(1000, 1)));
        var twice = PackedSteps.Pack(Curve.Of(Buy(1000, 1)));
        var repeated = new OrderMessage(4, default, 0, Carrier.Electricity, [.. twice, .. twice]);
        await street.Market.SendAsync(
            OperatorKey,
            street.Contracts.Clearing.PostOrder(Owner(3).Sign(street.Contracts.Domain, heat)),
            street.Contracts.Clearing.PostOrder(Owner(4).Sign(street.Contracts.Domain, repeated)));

        var outcome = await street.PlayAsync(0);

        Assert.Equal(
            [Verdict.Accepted, Verdict.Accepted, Verdict.Unfunded, Verdict.Malformed, Verdict.Malformed],
            outcome.Orders.Select(order => order.Verdict));
        Assert.Equal(OneKilowattHour, outcome.AwardOf(1).Bought);
    }

    [Fact]
    public async Task Forged_reading_is_refused_and_a_second_reading_gains_nothing()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync(0);
        await street.ClearAsync(0);
        await street.AdvanceToAsync(street.Times.End(default));
        using var channel = street.Dial(0);
        var clearer = new V1.Clearer.ClearerClient(channel);
        var (first, lower) = (street.Market.Reading(2, 0, new(OneKilowattHour)), street.Market.Reading(2, 0, default));
        var byOwner = Owner(2).Sign(street.Contracts.Domain, lower.Message);

        Assert.Equal(
            StatusCode.Unauthenticated, await clearer.SubmitReadingAsync(byOwner.ToWire(), Call).RefusalAsync());
        await clearer.SubmitReadingAsync(first.ToWire(), Call);
        Assert.Equal(StatusCode.AlreadyExists, await clearer.SubmitReadingAsync(lower.ToWire(), Call).RefusalAsync());
        await street.StepAsync(SlotStep.Settle, 0);
        Assert.Equal(
            StatusCode.FailedPrecondition, await clearer.SubmitReadingAsync(lower.ToWire(), Call).RefusalAsync());
        await street.StepAsync(SlotStep.Settle, 0);

        Assert.Equal(99.70m, await street.BalanceAsync(2));
    }

    [Fact]
    public async Task Victim_of_an_omission_claims_the_bond_once_and_by_itself()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        await street.StepAsync(SlotStep.Bid, 0);

        // The clearer's owner goes round its honest node, and leaves out participant 2.
        await street.Market.ClearAsync(
            0, street.Market.Order(0, 0, Sell(2000, 0.08m)), street.Market.Order(1, 0, Buy(1000, 0.3m)));
        await street.Follower.SyncAsync(Cancellation);
        await street.RestartAsync(2);
        await street.StepAsync(SlotStep.Learn, 0);
        await street.StepAsync(SlotStep.Learn, 0);

        Assert.Equal([2], street.View.OutcomeOf(default)!.Victims);
        Assert.Equal(50 + street.Contracts.ClearerTerms.Penalty.Amount, await street.TokensAsync(2));
        Assert.Equal([1], street.View.Rotation(new Slot(2)));
    }

    [Fact]
    public async Task Large_book_goes_in_pages_and_the_next_clearer_finishes_what_one_left()
    {
        const int Members = 70;
        await using var street = await Street.DeployAsync(chain, members: Members);
        await street.StartAsync(0, 1);
        var steps = Enumerable.Range(1, Curve.MaxSteps).Select(step => Buy(1, 0.2m + (step / 100m))).ToArray();
        using (var channel = street.Dial(0))
        {
            var clearer = new V1.Clearer.ClearerClient(channel);
            await Task.WhenAll(Enumerable.Range(2, Members - 2).Select(member =>
                clearer.SubmitOrderAsync(street.Market.Order(member, 0, steps).ToWire(), Call).ResponseAsync));
        }

        Assert.Equal(new Energy(Curve.MaxSteps), (await street.PlayAsync(0)).AwardOf(Members - 1).Bought);

        // Slot 1's clearer has its book checked, and dies before it posts the lines.
        var slot = new Slot(1);
        var orders = Enumerable.Range(2, Members - 2).Select(member => street.Market.Order(member, 1, steps)).ToList();
        var book = new Book();
        orders.ForEach(
            order => Array.ForEach(steps, step => book.Add(new BookEntry(order.Message.Participant, 0, step))));
        await street.AdvanceToAsync(street.Times.Gate(slot));
        await street.Market.SendAsync(
            Owner(1), street.Contracts.Clearing.Clear(slot, 1, orders, book, new byte[4 * book.Count]));
        await street.Follower.SyncAsync(Cancellation);
        Assert.False(street.View.IsFinal(slot));

        await street.StepAsync(SlotStep.Clear, 1, 1, 0);

        Assert.True(await street.Contracts.Exchange.IsFinalAsync(slot, Cancellation));
    }
}
