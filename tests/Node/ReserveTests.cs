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
}
