using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Node.Control;
using Exchange.Node.Offers;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Markets;
using Google.Protobuf;
using Grpc.Core;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

public sealed class OfferTests(TestChain chain) : IClassFixture<TestChain>
{
    /// <summary>Participant 0 sells 1 kWh in each of slots 1 and 2 to anyone.</summary>
    private static readonly Agreement s_open = new(
        AgreementKind.Forward, AgreementMessage.Anyone, 0, new(1), 2, [new(1000)], IndexedPrice.Fixed(new(150_000)));

    [Fact]
    public async Task Open_offer_outlives_a_restart_and_is_taken_once()
    {
        await using var street = await StartAsync();
        var offer = await MakeAsync(street, s_open);
        await street.RestartAsync(0);
        Assert.Equal([1], await BrowseAsync(street, 0));

        // Both hold the maker's signature before either records.
        var (first, second) = (await AcceptAsync(street, 1, offer), await AcceptAsync(street, 2, offer));
        await street.Market.SendAsync(Owner(1), first);
        var replay = await Assert.ThrowsAsync<RevertedException>(() => street.Market.SendAsync(Owner(2), second));

        Assert.Equal("AlreadyUsed", replay.Error);
        Assert.Contains("taken or withdrawn", await RefusalAsync(AcceptAsync(street, 2, offer)));
        Assert.Empty(await BrowseAsync(street, 0));
        Assert.Equal((99.70m, 100m), (await street.BalanceAsync(1), await street.BalanceAsync(2)));
        Assert.Equal(2, (await MakeAsync(street, s_open with { Nonce = 1 })).Message.Number);
    }

    [Fact]
    public async Task Offer_to_one_member_is_held_by_its_node_and_hidden_from_the_rest()
    {
        await using var street = await StartAsync();
        var offer = await MakeAsync(street, s_open with { Buyer = 1 });
        await street.RestartAsync(1);
        await street.StopAsync(2);
        var unheard = await RefusalAsync(MakeAsync(street, s_open with { Buyer = 2 }));
        await street.StartAsync(2);

        Assert.Equal(offer.ToWire(), Assert.Single(await DeskAsync(street, 1)).Offer);
        Assert.Empty(await BrowseAsync(street, 0, number: 1));
        Assert.Empty(await BrowseAsync(street, 1));
        Assert.Contains("no such offer", await RefusalAsync(AcceptAsync(street, 2, offer)));
        Assert.Contains("The node of home-2 does not answer", unheard);
        Assert.Single(await DeskAsync(street, 0));
        var events = await street.Market.SendAsync(Owner(1), await AcceptAsync(street, 1, offer));
        Assert.Single(events.OfType<Recorded>());
    }

    [Fact]
    public async Task Maker_signs_nothing_that_is_expired_withdrawn_altered_or_its_own()
    {
        await using var street = await StartAsync();
        var expiring = await MakeAsync(street, s_open with { Expires = default });
        var withdrawn = await MakeAsync(street, s_open with { Nonce = 1 });
        var offer = await MakeAsync(street, s_open);
        await street.Market.SendAsync(Owner(0), street.Contracts.Forwards.Revoke(withdrawn.Message.Terms));
        await street.ClearAsync(0);
        var longer = offer.Message with { Terms = s_open with { Slots = 200 } };

        Assert.Contains("has expired", await RefusalAsync(AcceptAsync(street, 1, expiring)));
        Assert.Contains("taken or withdrawn", await RefusalAsync(AcceptAsync(street, 1, withdrawn)));
        Assert.Contains("not signed by", await RefusalAsync(AcceptAsync(street, 1, offer with { Message = longer })));
        Assert.Contains(
            "other terms", await RefusalAsync(AcceptAsync(street, 1, Owner(0).Sign(street.Contracts.Domain, longer))));
        Assert.Contains("are the same", await RefusalAsync(AcceptAsync(street, 0, offer)));
        Assert.Equal([3], await BrowseAsync(street, 0));
    }

    [Fact]
    public async Task Rating_that_an_offer_demands_cannot_be_bypassed_on_the_chain()
    {
        await using var street = await StartAsync();
        var market = street.Market;
        await market.ClearAsync(0, market.Order(0, 0, Buy(1000, 0.30m)), market.Order(1, 0, Sell(1000, 0.10m)));
        await market.SettleAsync(0, 1000, -800, 0);
        var strict = await MakeAsync(street, s_open, new RatingDemand(8001, 1));
        var lenient = await MakeAsync(street, s_open with { Nonce = 1 }, new RatingDemand(8000, 1));
        var ofTaker = Owner(2).Sign(street.Contracts.Domain, new AgreementMessage(strict.Message.TakenBy(2)));
        var unasked = strict.Message.Record(street.Contracts.Forwards, strict.Signature, ofTaker);

        var bypass = await Assert.ThrowsAsync<RevertedException>(() => market.SendAsync(Owner(2), unasked));

        Assert.Equal("BadAgreementSignature", bypass.Error);
        Assert.EndsWith(
            "home-1 has delivered 80 % of its sales, of 80.01 % demanded.",
            await RefusalAsync(AcceptAsync(street, 1, strict)));
        Assert.EndsWith(
            "home-2 has made 0 trades, of 1 demanded.", await RefusalAsync(AcceptAsync(street, 2, lenient)));
        Assert.Single((await market.SendAsync(Owner(1), await AcceptAsync(street, 1, lenient))).OfType<Recorded>());
    }

    [Fact]
    public async Task Node_holds_only_so_many_offers_from_one_member_and_gives_them_in_pages()
    {
        await using var street = await StartAsync();
        var longest = s_open with { Buyer = 1, Slots = 672, Shape = [.. Enumerable.Repeat(new Energy(1 << 30), 672)] };
        using var channel = street.Dial(1);
        for (var number = 1; number <= Limits.OffersFromOneMember; number++)
        {
            await Submit(number);
        }

        Assert.Equal(StatusCode.ResourceExhausted, await Submit(33).RefusalAsync());
        await Submit(1);
        await street.Market.SendAsync(Owner(0), street.Contracts.Forwards.Revoke(longest with { Nonce = 5 }));
        await Submit(33);
        await street.RestartAsync(1);

        Assert.Equal(
            Enumerable.Range(1, 33).Except([5]), (await DeskAsync(street, 1)).Select(entry => entry.Offer.Number));

        AsyncUnaryCall<V1.SubmitOfferReply> Submit(int number) => new V1.Offers.OffersClient(channel).SubmitOfferAsync(
            Owner(0).Sign(street.Contracts.Domain, new Offer(0, number, longest with { Nonce = (ulong)number }))
                .ToWire(),
            cancellationToken: Cancellation);
    }

    [Fact]
    public async Task Messages_that_are_malformed_or_not_their_sender_s_are_refused()
    {
        await using var street = await StartAsync();
        await street.Market.RecordAsync(s_open with { Buyer = 1, Nonce = 1 });
        var offer = new Offer(0, 1, s_open with { Buyer = 1 });
        using var channel = street.Dial(1);
        var (client, call) = (new V1.Offers.OffersClient(channel), new CallOptions(cancellationToken: Cancellation));
        Action<V1.ContractOffer>[] faults =
        [
            wire => wire.Terms = null, wire => wire.Maker = 2, wire => wire.Terms.Buyer = 0,
            wire => wire.Terms.Shape.Clear(), wire => wire.Terms.Shape.Add(-1), wire => wire.Terms.Slots = int.MaxValue,
            wire => wire.Terms.Base = 1, wire => wire.Terms.Min = long.MinValue, wire => wire.Terms.Premium = "1",
            wire => wire.Terms.Expires = 2, wire => wire.MinShare = 10_001, wire => wire.Signature = ByteString.Empty,
        ];
        foreach (var fault in faults)
        {
            var wire = Owner(0).Sign(street.Contracts.Domain, offer).ToWire();
            fault(wire);
            Assert.Equal(StatusCode.InvalidArgument, await client.SubmitOfferAsync(wire, call).RefusalAsync());
        }

        var forged = Owner(2).Sign(street.Contracts.Domain, offer).ToWire();
        var half = Owner(2).Sign(street.Contracts.Domain, new CancelMessage(1)).Signature.ToWire();
        var asked = new V1.Acceptance { Taker = 0, Terms = ByteString.CopyFrom(new byte[32]), Signature = half };
        using var stranger = new NodeClient(street[1].Url, Owner(2));

        Assert.Equal(StatusCode.Unauthenticated, await client.SubmitOfferAsync(forged, call).RefusalAsync());
        Assert.Equal(StatusCode.Unauthenticated, await client.AcceptAsync(asked, call).RefusalAsync());
        Assert.Equal(StatusCode.Unauthenticated, await Cancel(party: 0).RefusalAsync());
        Assert.Equal(StatusCode.PermissionDenied, await Cancel(party: 2).RefusalAsync());
        Assert.Contains(
            "Only the node's owner", await RefusalAsync(stranger.AskDeskAsync(new() { Cancel = 1 }, Cancellation)));
        Assert.Empty(await DeskAsync(street, 1));

        AsyncUnaryCall<V1.SubmitOfferReply> Cancel(int party) =>
            client.ProposeCancellationAsync(new() { Id = 1, Party = party, Signature = half }, call);
    }

    [Fact]
    public async Task Default_exercise_leaves_one_by_hand_alone_and_meets_the_need_that_remains()
    {
        await using var street = await StartAsync();
        var call = s_open with { Kind = AgreementKind.Call, Buyer = 1, First = default };
        await street.Market.RecordAsync(call);
        await street.Market.RecordAsync(call with { Nonce = 1 });
        await street.Market.RecordAsync(call with { Nonce = 2 });
        await AskAsync(street, 1, new() { Exercise = new() { Id = 1, WattHours = 0 } });

        // This one goes straight to the chain, and the node has not seen its block.
        await street.Market.SendAsync(Owner(1), street.Contracts.Forwards.Exercise(3, default, new(300)));
        await street.StepAsync(SlotStep.Prepare, 0);

        var exercises = await street.Contracts.EventsAsync(0, street.Follower.Block, Cancellation).OfType<Exercised>()
            .Select(exercised => (exercised.Id, exercised.Energy.WattHours)).ToListAsync(Cancellation);
        Assert.Equal([(1, 0L), (3, 300L), (2, 700L)], exercises);
    }

    private static async Task<string> RefusalAsync(Task attempt) =>
        (await Assert.ThrowsAsync<RefusedException>(() => attempt)).Message;

    private static async Task<V1.DeskReply> AskAsync(Street street, int owner, V1.DeskCommand command)
    {
        using var node = new NodeClient(street[owner].Url, Owner(owner));
        return await node.AskDeskAsync(command, Cancellation);
    }

    private static async Task<Signed<Offer>> MakeAsync(Street street, Agreement terms, RatingDemand demand = default)
    {
        var draft = new Offer(0, 0, terms, demand);
        var reply = await AskAsync(street, 0, new() { Make = new Signed<Offer>(draft, default).ToWire() });
        return Owner(0).Sign(street.Contracts.Domain, draft with { Number = reply.Number });
    }

    /// <returns>The call that records it.</returns>
    private static async Task<ContractCall> AcceptAsync(Street street, int taker, Signed<Offer> offer)
    {
        var ofMaker = (await AskAsync(street, taker, new() { Accept = offer.ToWire() })).Signature.ToSignature();
        var ofTaker = Owner(taker).Sign(street.Contracts.Domain, new AgreementMessage(offer.Message.TakenBy(taker)));
        return offer.Message.Record(street.Contracts.Forwards, ofMaker, ofTaker);
    }

    private static async Task<List<V1.DeskEntry>> DeskAsync(Street street, int owner, long from = 0)
    {
        var page = (await AskAsync(street, owner, new() { ListFrom = from })).Page;
        return [.. page.Entries, .. page.Next == 0 ? [] : await DeskAsync(street, owner, page.Next)];
    }

    private static async Task<IEnumerable<int>> BrowseAsync(Street street, int maker, int number = 0)
    {
        using var channel = street.Dial(maker);
        var page = await new V1.Offers.OffersClient(channel)
            .BrowseAsync(new() { Number = number }, cancellationToken: Cancellation);
        return page.Entries.Select(entry => entry.Offer.Number);
    }

    private async Task<Street> StartAsync()
    {
        var street = await Street.DeployAsync(chain);
        await street.StartAsync();
        return street;
    }
}
