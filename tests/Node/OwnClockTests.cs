using System.Collections.Concurrent;
using Exchange.Node;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Rules;
using Exchange.Tests.Support;
using Google.Protobuf;
using Grpc.Core;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

/// <summary>Nodes that nobody drives. The tests move only block time, and wait for what the nodes then do.</summary>
public sealed class OwnClockTests(TestChain chain) : IClassFixture<TestChain>
{
    private readonly ConcurrentDictionary<(int From, int To, Type Kind), bool> _answered = new();
    private Func<int, int, bool> _isCut = (_, _) => false;

    [Fact]
    public async Task Nodes_trade_settle_and_claim_a_withdrawal_by_themselves()
    {
        await using var street = await StartAsync();
        await street.Market.SendAsync(Owner(2), street.Contracts.Exchange.RequestWithdrawal(2, Money.FromAmount(5)));
        await AnsweredAsync<V1.Order>(to: 0, 0, 1, 2);

        Assert.Equal(0, (await OutcomeAsync(street, street.Times.Gate(default))).Clearer);
        await Eventually.HoldsAsync(() => street.Sites[2].SetPoint?.Award.Bought == OneKilowattHour);
        await street.AdvanceToAsync(street.Times.End(default));
        await AnsweredAsync<V1.Reading>(to: 0, 0, 1, 2);
        await street.AdvanceToAsync(street.Times.End(default) + street.Times.TurnLength);

        await Eventually.HoldsAsync(async () => await street.TokensAsync(2) == 55);
        Assert.Equal(94.81m, await street.BalanceAsync(2));
    }

    [Fact]
    public async Task Clearer_that_dies_after_its_receipts_is_replaced_within_the_slot()
    {
        await using var street = await StartAsync();
        await AnsweredAsync<V1.Order>(to: 0, 0, 1, 2);
        await street.StopAsync(0);
        await street.Market.SendAsync(
            OperatorKey, street.Contracts.Clearing.PostOrder(street.Market.Order(0, 0, Sell(2000, 0.08m))));

        await street.AdvanceToAsync(street.Times.Gate(default));
        await AnsweredAsync<V1.Order>(to: 1, 1, 2);
        var outcome = await OutcomeAsync(street, street.Times.TurnStart(default, 1));

        Assert.Equal(1, outcome.Clearer);
        Assert.Equal(OneKilowattHour, outcome.AwardOf(2).Bought);
    }

    [Fact]
    public async Task Slow_clearer_is_replaced_and_changes_nothing_when_it_catches_up()
    {
        await using var street = await StartAsync(1, 2);
        street.Clock = NodeClock.Driven;
        await street.StartAsync(0);
        await street.StepAsync(SlotStep.Bid, 0, 0, 0);
        await street.StepAsync(SlotStep.Bid, 0, 1, 0);
        await AnsweredAsync<V1.Order>(to: 0, 1, 2);
        await street.AdvanceToAsync(street.Times.Gate(default));
        await AnsweredAsync<V1.Order>(to: 1, 1, 2);

        var outcome = await OutcomeAsync(street, street.Times.TurnStart(default, 1));
        await street.StepAsync(SlotStep.Clear, 0, 0, 0);
        await street.Follower.SyncAsync(Cancellation);

        Assert.Equal((1, OneKilowattHour), (outcome.Clearer, outcome.AwardOf(2).Bought));
        Assert.Equal(99.81m, await street.BalanceAsync(2));
    }

    [Fact]
    public async Task Order_that_gets_no_receipt_is_posted_and_must_be_included()
    {
        _isCut = (from, _) => from == 2;
        await using var street = await StartAsync();
        await AnsweredAsync<V1.Order>(to: 0, 0, 1);

        await street.AdvanceToAsync(street.Times.Gate(default) - 1);
        await Eventually.HoldsAsync(() => street.View.PostedOrder(2, default) is not null);

        Assert.Equal(OneKilowattHour, (await OutcomeAsync(street, street.Times.Gate(default))).AwardOf(2).Bought);
    }

    [Fact]
    public async Task With_no_clearer_the_slot_settles_at_the_tariffs()
    {
        await using var street = await StartAsync(2);

        await street.AdvanceToAsync(street.Times.End(default) + 60);
        await Eventually.HoldsAsync(() => street.View.DueOf(2) == new Slot(1));

        Assert.Null(street.View.OutcomeOf(default)!.Clearer);
        Assert.Equal(99.70m, await street.BalanceAsync(2));
    }

    [Fact]
    public async Task Missing_reading_becomes_the_default_at_its_deadline_and_is_corrected_when_the_meter_is_back()
    {
        await using var street = await Street.DeployAsync(chain);
        (street.Clock, street.Sites[2].MeterWorks) = (NodeClock.Own, false);
        await street.StartAsync(2);

        await street.AdvanceToAsync(street.Times.ReadingDeadline(default) + 60);
        await Eventually.HoldsAsync(() => street.View.DueOf(2) == new Slot(1));
        Assert.Equal(98.50m, await street.BalanceAsync(2));

        street.Sites[2].MeterWorks = true;
        await Eventually.HoldsAsync(async () =>
        {
            await street.AdvanceToAsync(street.View.Now + 1);
            return street.View.DueOf(2) == new Slot(2) && street.View.ProvisionalOf(2).IsEmpty;
        });
        Assert.Equal(99.40m, await street.BalanceAsync(2));
    }

    [Fact]
    public async Task Clearing_and_settlement_that_a_reorganisation_undoes_are_done_again_once()
    {
        await using var street = await StartAsync();
        await AnsweredAsync<V1.Order>(to: 0, 0, 1, 2);
        var fork = await chain.Client.RequestAsync("evm_snapshot", [], Cancellation);
        await PlayAsync();

        await chain.ControlAsync("evm_revert", fork.GetString()!);
        await street.Follower.SyncAsync(Cancellation);
        Assert.Null(street.View.OutcomeOf(default));
        Assert.Equal(default, street.View.DueOf(2));
        await PlayAsync();

        Assert.Equal(100.38m, await street.BalanceAsync(0));
        Assert.Equal(99.81m, await street.BalanceAsync(2));

        async Task PlayAsync()
        {
            Assert.Equal(0, (await OutcomeAsync(street, street.Times.Gate(default))).Clearer);
            await street.AdvanceToAsync(street.Times.End(default) + 60);
            await Eventually.HoldsAsync(
                () => Enumerable.Range(0, 3).All(member => street.View.DueOf(member) == new Slot(1)));
        }
    }

    [Fact]
    public async Task Reorganisation_that_undoes_a_change_to_the_registry_is_followed()
    {
        await using var street = await Street.DeployAsync(chain);
        var fork = await chain.Client.RequestAsync("evm_snapshot", [], Cancellation);
        await street.Market.SendAsync(Owner(2), street.Contracts.Registry.SetUrl(2, "https://undone.invalid"));
        await street.Follower.SyncAsync(Cancellation);

        await chain.ControlAsync("evm_revert", fork.GetString()!);
        await street.Market.SendAsync(Owner(1), street.Contracts.Registry.SetUrl(1, "https://kept.invalid"));
        await street.Follower.SyncAsync(Cancellation);

        Assert.Equal("https://kept.invalid", street.View.MemberAt(1)!.Url);
        Assert.Equal("", street.View.MemberAt(2)!.Url);
    }

    private static async Task<SlotOutcome> OutcomeAsync(Street street, long at)
    {
        await street.AdvanceToAsync(at);
        await Eventually.HoldsAsync(() => street.View.IsFinal(default));
        return street.View.OutcomeOf(default)!;
    }

    private Task AnsweredAsync<T>(int to, params int[] from) =>
        Eventually.HoldsAsync(() => from.All(member => _answered.ContainsKey((member, to, typeof(T)))));

    private async Task<Street> StartAsync(params int[] participants)
    {
        var street = await Street.DeployAsync(chain);
        street.Clock = NodeClock.Own;
        street.Adjust = (_, options) => options with
        {
            Tap = async Task<IMessage> (call, send) =>
            {
                var reply = _isCut(call.From, call.To)
                    ? throw new RpcException(new(StatusCode.Unavailable, "cut"))
                    : await send();
                _answered[(call.From, call.To, call.Request.GetType())] = true;
                return reply;
            },
        };
        await street.StartAsync(participants);
        return street;
    }
}
