using Exchange.Bindings;
using Exchange.Node.Control;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Tests.Support;
using Grpc.Core;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

public sealed class ReserveTests(TestChain chain) : IClassFixture<TestChain>
{
    private static readonly ReserveCallMessage s_call =
        new(default, new ReserveCall(Buyer: 2, Provider: 0, -OneKilowattHour, new Price(400_000)), Nonce: 0);

    private static readonly Reading s_answer = new(-OneKilowattHour, Reserve: -OneKilowattHour);

    [Fact]
    public async Task Call_needs_no_block_and_its_provider_has_it_paid_once_even_after_a_restart()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        await street.ClearAsync(0);
        using var provider = new NodeClient(street[0].Url, Owner(0));
        using var buyer = new NodeClient(street[2].Url, Owner(2));
        var block = await chain.Client.BlockNumberAsync(Cancellation);

        Assert.False(await buyer.CallReserveAsync(s_call, Cancellation));
        Assert.True(await provider.OfferReserveAsync(default, 2, s_call.Call.Price, Cancellation));
        Assert.True(await buyer.CallReserveAsync(s_call, Cancellation));
        Assert.True(await buyer.CallReserveAsync(s_call, Cancellation));
        Assert.Equal(block, await chain.Client.BlockNumberAsync(Cancellation));

        var reading = street.Market.Reading(0, 0, new(-OneKilowattHour, Reserve: -OneKilowattHour));
        await street.Market.SettleAsync(0, [reading]);
        await street.Follower.SyncAsync(Cancellation);
        await street.StopAsync(0);
        street.Clock = Exchange.Node.NodeClock.Own;
        await street.StartAsync(0);

        await Eventually.HoldsAsync(async () => await street.BalanceAsync(0) == 100.40m);

        // Until the buyer's own reading shows the kWh, it counts as a purchase that went to the supplier at 0.08.
        Assert.Equal(99.68m, await street.BalanceAsync(2));
    }

    [Fact]
    public async Task Call_waits_through_many_slots_and_a_restart_until_its_providers_reading_is_measured()
    {
        await using var street = await CalledAsync();
        street.Adjust = (_, options) => options with { KeepSlots = 2 };
        await street.RestartAsync(0);
        (street.Sites[0].WattHours, street.Sites[0].Estimates, street.Sites[2].Reserve) = (0, true, OneKilowattHour);
        await street.AdvanceToAsync(street.Times.ClearDeadline(new Slot(10)));
        await street.StepAsync(SlotStep.SettleAlone, 9, 0, 0);
        await street.StepAsync(SlotStep.Learn, 9, 0, 0);
        await street.StepAsync(SlotStep.Collect, 9, 0, 0);
        await street.RestartAsync(0);
        Assert.Equal(100m, await street.BalanceAsync(0));

        await street.StepAsync(SlotStep.SettleAlone, 9, 0, 2);
        await street.Market.SettleAsync(0, [street.Market.Reading(0, 0, s_answer)]);
        await street.Follower.SyncAsync(Cancellation);
        await street.StepAsync(SlotStep.Collect, 9, 0, 0);

        Assert.Equal(-OneKilowattHour, await street.Contracts.Reserves.AnsweredAsync(s_call, Cancellation));
    }

    [Fact]
    public async Task Call_whose_buyer_is_short_is_presented_again_once_the_buyer_has_money()
    {
        await using var street = await CalledAsync(plan => plan with
        {
            Founders = [plan.Founders[0], plan.Founders[1], plan.Founders[2] with { Deposit = Money.Zero }],
        });
        var (contracts, amount) = (street.Contracts, Money.FromAmount(20));
        await street.Market.SettleAsync(0, [street.Market.Reading(0, 0, s_answer), BuyersReading(street)]);
        await street.StopAsync(0);
        street.Clock = Exchange.Node.NodeClock.Own;
        await street.StartAsync(0);
        await Eventually.HoldsAsync(() => street.View.DueOf(0) > default(Slot) && !street[0].Prosumer.Calls.CanCollect);
        Assert.Equal(Energy.Zero, await contracts.Reserves.AnsweredAsync(s_call, Cancellation));

        await street.Market.SendAsync(
            Owner(2),
            contracts.Token.Approve(contracts.Exchange.Address, amount),
            contracts.Exchange.Deposit((2, amount)));
        await street.AdvanceToAsync(street.Times.ClearDeadline(new Slot(1)));

        await Eventually.HoldsAsync(async () => await street.BalanceAsync(0) == 100.40m);
    }

    [Fact]
    public async Task Provider_lodges_a_call_so_that_the_buyers_reading_cannot_leave_it_unpaid()
    {
        await using var street = await Street.DeployAsync(chain);
        street.Clock = Exchange.Node.NodeClock.Own;
        street.Adjust = (_, options) => options with { Site = null };
        await street.StartAsync();
        Assert.True(await street[0].Prosumer.OfferReserveAsync(default, 2, s_call.Call.Price, Cancellation));
        Assert.True(await street[2].Prosumer.CallReserveAsync(s_call, Cancellation));
        await Eventually.HoldsAsync(() => !street.View.AwaitsLodging(2, default));

        var answer = street.Market.Reading(0, 0, new(-OneKilowattHour, Reserve: -OneKilowattHour));
        await street.Market.SettleAsync(0, [street.Market.Reading(2, 0, new(OneKilowattHour)), answer]);

        await Eventually.HoldsAsync(async () => await street.BalanceAsync(0) == 100.40m);
        Assert.Equal(99.60m, await street.BalanceAsync(2));
    }

    [Fact]
    public async Task Call_on_an_offer_that_the_provider_never_made_is_refused()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync(0);
        using var channel = street.Dial(0);
        var offer = Owner(2).Sign(street.Contracts.Domain, s_call.Offer).Signature;
        var call = new V1.ReserveCall
        {
            Offer = new() { Provider = 0, Buyer = 2, Price = 400_000, Signature = offer.ToWire() },
            WattHours = -1000,
            Signature = Owner(2).Sign(street.Contracts.Domain, s_call).Signature.ToWire(),
        };

        var refusal = new V1.Reserves.ReservesClient(channel).ActivateAsync(call, cancellationToken: Cancellation);

        Assert.Equal(StatusCode.Unauthenticated, await refusal.RefusalAsync());
    }

    [Fact]
    public async Task Nobody_but_the_owner_can_have_a_node_sign_terms_or_offer_reserve()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync(0);
        using var stranger = new NodeClient(street[0].Url, Owner(2));

        var terms = await Assert.ThrowsAsync<RefusedException>(
            () => stranger.SignTermsAsync(s_call.Offer.StructHash(), Cancellation));
        var offer = await Assert.ThrowsAsync<RefusedException>(
            () => stranger.OfferReserveAsync(default, 2, Price.Zero, Cancellation));

        Assert.All([terms, offer], refusal => Assert.Contains("Only the node's owner", refusal.Message));
    }

    private static Signed<ReadingMessage> BuyersReading(Street street) =>
        street.Market.Reading(2, 0, new(OneKilowattHour, Reserve: OneKilowattHour));

    /// <summary>A street in which participant 0 holds the call.</summary>
    private async Task<Street> CalledAsync(Func<MarketPlan, MarketPlan>? adjust = null)
    {
        var street = await Street.DeployAsync(chain, adjust);
        await street.StartAsync();
        await street.ClearAsync(0);
        Assert.True(await street[0].Prosumer.OfferReserveAsync(default, 2, s_call.Call.Price, Cancellation));
        Assert.True(await street[2].Prosumer.CallReserveAsync(s_call, Cancellation));
        return street;
    }
}
