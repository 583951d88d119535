using System.Net;
using Exchange.Node.Control;
using Exchange.Node.Sites;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Tests.Support;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Reflection.V1Alpha;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

public sealed class NetworkTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CallOptions Call => new(cancellationToken: Cancellation);

    [Fact]
    public async Task Nodes_trade_over_tls_and_a_node_with_another_key_is_not_trusted()
    {
        await using var street = await Street.DeployAsync(chain);
        street.Adjust = (_, options) => options with { Tls = true };
        await street.StartAsync();

        Assert.StartsWith("https://", street[0].Url);
        Assert.Equal(OneKilowattHour, (await street.PlayAsync(0)).AwardOf(2).Bought);
        Assert.True(await NodeClient.IsHealthyAsync(street[0].Url, Owner(0).Address, Cancellation));
        Assert.False(await NodeClient.IsHealthyAsync(street[0].Url, Owner(1).Address, Cancellation));
    }

    [Fact]
    public async Task Node_with_tls_does_not_dial_plain_http()
    {
        await using var street = await Street.DeployAsync(chain);
        street.Adjust = (participant, options) => options with { Tls = participant == 2 };
        await street.StartAsync();

        Assert.False(await street.StepAsync(SlotStep.Bid, 0, 0, 2));
        Assert.True(await street.StepAsync(SlotStep.Bid, 0, 0, 1));
    }

    [Theory]
    [InlineData("")]
    [InlineData("http://node.invalid:7400")]
    [InlineData("file:///node")]
    public void Address_that_is_neither_https_nor_loopback_is_refused(string url) =>
        Assert.Throws<RefusedException>(() => Channels.OpenNode(url, default));

    [Fact]
    public async Task Flood_and_oversized_message_from_one_peer_are_turned_away_while_others_trade()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        using var channel = street.Dial(0);
        var clearer = new V1.Clearer.ClearerClient(channel);
        var huge = new V1.Order { Signature = ByteString.CopyFrom(new byte[Limits.MessageBytes]) };
        var forged = Owner(1).Sign(street.Contracts.Domain, street.Market.Order(2, 0).Message).ToWire();

        Assert.Equal(StatusCode.ResourceExhausted, await clearer.SubmitOrderAsync(huge, Call).RefusalAsync());
        await Eventually.HoldsAsync(async () =>
        {
            var codes = await Task.WhenAll(
                Enumerable.Range(0, 100).Select(_ => clearer.SubmitOrderAsync(forged, Call).RefusalAsync()));
            return codes.Contains(StatusCode.ResourceExhausted);
        });

        Assert.True(await street.StepAsync(SlotStep.Bid, 0));
    }

    [Fact]
    public void Peer_gets_its_burst_and_then_the_stated_rate()
    {
        var clock = new HandClock();
        var limiter = new PeerLimiter(clock);

        Assert.Equal(Limits.IdleCallBurst, Drain());
        Assert.True(limiter.Allows("another"));
        clock.Seconds++;
        Assert.Equal(Limits.IdleCallsPerSecond, Drain());

        int Drain()
        {
            var calls = 0;
            for (; limiter.Allows("flood"); calls++)
            {
                limiter.Charge("flood");
            }

            return calls;
        }
    }

    [Fact]
    public void Addresses_in_one_IPv6_network_count_as_one_peer()
    {
        Assert.Equal(Host("2001:db8::1"), Host("2001:db8::2"));
        Assert.NotEqual(Host("2001:db8::1"), Host("2001:db8:0:1::1"));
        Assert.Equal(Host("192.0.2.1"), Host("::ffff:192.0.2.1"));

        static string? Host(string address) => PeerLimiter.RemoteHost(IPAddress.Parse(address));
    }

    [Fact]
    public async Task Only_the_owner_can_command_a_node_and_no_command_works_twice()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        using var channel = street.Dial(2);
        var node = new V1.Owner.OwnerClient(channel);
        var status = await node.GetStatusAsync(new(), Call);
        var command = new V1.Command { Challenge = status.Challenge, Sequence = 1, PlaceOrder = new() };
        var (signed, forged) = (CommandGuard.Sign(command, Owner(2)), CommandGuard.Sign(command, Owner(1)));

        Assert.Equal(StatusCode.Unauthenticated, await node.ExecuteAsync(forged, Call).RefusalAsync());
        await node.ExecuteAsync(signed, Call);
        Assert.Equal(StatusCode.AlreadyExists, await node.ExecuteAsync(signed, Call).RefusalAsync());
        await street.RestartAsync(2);
        using var again = street.Dial(2);
        Assert.Equal(
            StatusCode.Aborted, await new V1.Owner.OwnerClient(again).ExecuteAsync(signed, Call).RefusalAsync());
    }

    [Fact]
    public async Task Manual_order_replaces_the_nodes_own_for_one_slot_and_the_stream_shows_both_trades()
    {
        await using var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        await street.StepAsync(SlotStep.Bid, 0);
        using var owner = new NodeClient(street[2].Url, Owner(2));

        Assert.Equal(default, await owner.PlaceOrderAsync(Curve.Of(Buy(400, 0.3m)), Cancellation));
        await street.PlayAsync(0);
        using var channel = street.Dial(2);
        using var trades = new V1.Owner.OwnerClient(channel).StreamTrades(new(), Call);
        Assert.True(await trades.ResponseStream.MoveNext(Cancellation));
        Assert.Equal(400, trades.ResponseStream.Current.Award.Bought);
        await street.PlayAsync(1);
        Assert.True(await trades.ResponseStream.MoveNext(Cancellation));
        Assert.Equal(1000, trades.ResponseStream.Current.Award.Bought);

        await street.StopAsync(2);
        Assert.False(await trades.ResponseStream.MoveNext(Cancellation));
        Assert.Empty(street.View.OutcomeOf(default)!.Victims);
    }

    [Fact]
    public async Task Site_in_an_added_service_is_listed_by_reflection_and_needs_its_token()
    {
        await using var street = await Street.DeployAsync(chain);
        var sites = new SiteService(participant => (street.Sites[participant], "secret"));
        street.Adjust = (_, options) => options with { Services = [HostedService.Of(sites)] };
        await street.StartAsync(0, 1);
        street.Adjust = (_, options) =>
            options with { Site = number => new RemoteSite(new Uri(street[0].Url), "secret", number) };
        await street.StartAsync(2);

        await street.PlayAsync(0);

        Assert.Equal(OneKilowattHour, street.Sites[2].SetPoint?.Award.Bought);
        Assert.Equal(99.81m, await street.BalanceAsync(2));
        using var stranger = new RemoteSite(new Uri(street[0].Url), "guess", 2);
        var refusal =
            await Assert.ThrowsAsync<RpcException>(async () => await stranger.ExpectAsync(default, Cancellation));
        Assert.Equal(StatusCode.Unauthenticated, refusal.StatusCode);

        using var channel = street.Dial(0);
        using var reflection = new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo(Call);
        await reflection.RequestStream.WriteAsync(new() { ListServices = "" }, Cancellation);
        await reflection.ResponseStream.MoveNext(Cancellation);
        string[] services = ["Clearer", "Offers", "Owner", "Reserves", "Site", "Tenders"];
        Assert.Equal(
            services.Select(name => $"exchange.v1.{name}"),
            reflection.ResponseStream.Current.ListServicesResponse.Service
                .Select(service => service.Name).Order().Take(services.Length));
    }

    private sealed class HandClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
