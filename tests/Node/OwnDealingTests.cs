using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Exchange.Bindings;
using Exchange.Node;
using Exchange.Node.Commands;
using Exchange.Node.Scheduling;
using Exchange.Node.Sites;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Tests.EndToEnd;
using Exchange.Tests.Support;
using Grpc.Core;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using IMessage = Google.Protobuf.IMessage;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

/// <summary>
/// Nodes that nobody drives tender, auction and hedge. Slots are hours, so a day from slot 1 has 23. The tests move
/// only block time.
/// </summary>
public sealed class OwnDealingTests(TestChain chain) : IClassFixture<TestChain>
{
    private static readonly DealerSettings s_hedger = new(Hedge: new());

    private readonly ConcurrentQueue<Note> _sent = [];
    private readonly DealerSettings?[] _parts = [s_hedger, s_hedger, s_hedger];
    private readonly bool[] _forecasts = [true, true, true];
    private int? _silent;

    [Fact]
    public async Task Hedgers_cover_the_rest_of_the_day_once_though_a_member_is_silent()
    {
        using var deaf = new TcpListener(IPAddress.Loopback, 0);
        deaf.Start();
        await using var street = await DeployAsync();
        await street.Market.SendAsync(Owner(1), street.Contracts.Registry.SetUrl(1, $"http://{deaf.LocalEndpoint}"));
        _silent = 1;
        await street.StartAsync(0, 2);

        await PlayAsync(street, 1, DealStep.Hedge, 0, 2);
        (street.Sites[0].WattHours, street.Sites[2].WattHours) = (-4000, 4000);
        await PlayAsync(street, 2, DealStep.Hedge, 0, 2);

        Assert.Equal(["0>2 Forward 23 x 500 at 0.19"], Recorded(street));
        Assert.DoesNotContain(_sent, note => note.To == 1);
        await street.AdvanceToAsync(street.Times.Gate(new Slot(2)));
        await Eventually.HoldsAsync(() => street.Sites[2].SetPoint?.Slot == new Slot(2));
        Assert.Equal(new Energy(500), street.Sites[2].SetPoint!.Value.Award.ContractBought);
    }

    [Fact]
    public async Task Consumer_tenders_only_to_a_generator_then_wins_a_lot_and_returns_what_it_replaces()
    {
        _parts[0] = new(Lots: new() { Base = new(90_000) });
        _parts[1] = new(Quote: new(QuoteRule.Flat, new(120_000), CapacityKw: 10));
        _parts[2] = new(Tender: new());
        await using var street = await DeployAsync();
        street.Sites[1].WattHours = 0;
        await street.StartAsync();

        foreach (var step in new[] { DealStep.Tender, DealStep.Auction, DealStep.Return })
        {
            await PlayAsync(street, 1, step, 0, 1, 2);
        }

        Assert.Equal(
            ["0>2 Lot 1 x 1000 at 0.09", "1>2 DayAhead 23 x 1000 at 0.12", "2>1 Return 1 x 1000 at 0.12"],
            Recorded(street));
        Assert.Equal([1], _sent.Where(note => note.Kind == NoteKind.Tender).Select(note => note.To));
    }

    [Fact]
    public async Task Site_with_no_forecast_is_hedged_by_its_outlook_and_the_readings_of_earlier_days()
    {
        (_forecasts[0], _parts[1]) = (false, null);
        await using var street = await DeployAsync(slotSeconds: 8 * 3600);
        street.Clock = NodeClock.Driven;
        await street.StartAsync(0, 1);
        foreach (var (slot, wattHours) in new[] { -2000, -600, -200 }.Index())
        {
            street.Sites[0].WattHours = wattHours;
            await street.PlayAsync(slot);
        }

        await street.StopAsync(0);
        (street.Clock, street.Sites[0].WattHours) = (NodeClock.Own, -800);
        await street.StartAsync(0, 2);
        await PlayAsync(street, 4, DealStep.Hedge, 0, 2);

        // Half of the outlook, and half of what the day's last slot read the day before.
        Assert.Equal([new(400), new(100)], Assert.Single(street.View.AgreementsOf(0)).Shape);
    }

    [Fact]
    public async Task Restarted_buyer_keeps_to_a_confirmation_that_is_not_recorded_yet()
    {
        await using var street = await DeployAsync();
        await street.StartAsync(2);
        await PlayAsync(street, 1, DealStep.Hedge, 2);
        var offer = new Note(NoteKind.Offer, Deal.Forward, From: 0, To: 2, new(1), [new(500)], [new(190_000)]);
        var award = offer with { Kind = NoteKind.Award };
        Assert.Equal(NoteKind.Bid, (await AskAsync(street, offer)).Kind);
        var confirmed = await AskAsync(street, award);

        await street.RestartAsync(2);

        Assert.Equal(NoteKind.Confirm, confirmed.Kind);
        Assert.Equal(confirmed.Signature, (await AskAsync(street, award)).Signature);
        Assert.Equal(Objection.OtherTerms, (await AskAsync(street, award with { Curve = [new(499)] })).Objection);
        Assert.Equal(Objection.NoNeed, (await AskAsync(street, offer with { From = 1 })).Objection);
        await street.AdvanceToAsync(ScheduleOf(street).DealingClose(new(1)));
        Assert.Equal(Objection.NotDealing, (await AskAsync(street, offer with { From = 1 })).Objection);
    }

    [Fact]
    public async Task Restarted_seller_records_what_the_chain_lacks_once_and_offers_it_to_nobody_else()
    {
        await using var street = await DeployAsync();
        street.Sites[0].WattHours = -1000;
        await street.StartAsync(0, 2);
        await PlayAsync(street, 1, DealStep.Tender, 0, 2);
        var fork = await chain.Client.RequestAsync("evm_snapshot", [], Cancellation);
        await PlayAsync(street, 1, DealStep.Hedge, 0, 2);
        await street.StopAsync(0);
        await street.StopAsync(2);

        // To the seller this is the same as dying just before its transaction went out.
        await chain.ControlAsync("evm_revert", fork.GetString()!);
        await street.Follower.SyncAsync(Cancellation);
        Assert.Empty(Recorded(street));
        _sent.Clear();
        await street.StartAsync(1, 0);
        await PlayAsync(street, 1, DealStep.Hedge, 0, 1);
        await street.RestartAsync(0);
        await PlayAsync(street, 1, DealStep.Return, 0, 1);

        Assert.Equal(["0>2 Forward 23 x 500 at 0.19"], Recorded(street));
        Assert.Empty(_sent);
    }

    [Fact]
    public async Task Surplus_that_one_peer_cannot_pay_for_goes_to_the_next()
    {
        await using var street = await DeployAsync(poor: 2);
        street.Sites[0].WattHours = -1000;
        await street.StartAsync();

        await PlayAsync(street, 1, DealStep.Hedge, 0, 1, 2);

        Assert.Equal([2, 1], _sent.Where(note => note.Kind == NoteKind.Award).Select(note => note.To).Distinct());
        Assert.Equal(["0>1 Forward 23 x 500 at 0.19"], Recorded(street));
    }

    [Fact]
    public async Task Node_started_from_a_file_takes_a_hedge_and_logs_it()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It is stopped by a signal.");
        using var scratch = new Scratch();
        await using var street = await DeployAsync();
        await street.Market.WriteFolderAsync(scratch.PathOf(".exchange"));
        var site = new SiteService(number => (new SteadySite(street.Sites[number]), "secret"));
        await using var server =
            await GrpcServer.StartAsync(new(IPAddress.Loopback, 0), null, [HostedService.Of(site)], Cancellation);
        scratch.Write("home.yaml", $$"""
            rpc: {{chain.Client.Url}}
            exchange: {{street.Contracts.Exchange.Address}}
            key: .exchange/keys/home-2.json
            site: {url: "{{server.Url}}", token: secret}
            hedge: {share: 0.8, min_rating: 0.9}
            """);
        await street.AdvanceToAsync(ScheduleOf(street).DealingStart(DealStep.Hedge, new(1)));
        using var node = Process.Start(Tool.Describe(scratch.Folder, "node", "start", "--config", "home.yaml"))!;
        try
        {
            var log = node.StandardError.ReadToEndAsync(Cancellation);
            Assert.StartsWith(NodeCommand.Ready, await node.StandardOutput.ReadLineAsync(Cancellation));
            await street.Follower.SyncAsync(Cancellation);
            await street.StartAsync(0);
            await PlayAsync(street, 1, DealStep.Hedge, 0);
            await Signals.StopAsync(node);

            Assert.Equal(["0>2 Forward 23 x 800 at 0.19"], Recorded(street));
            Assert.Contains("Slot 1: agreed 18400 Wh at 0.19 with home-0 (Forward)", await log);
        }
        finally
        {
            node.Kill();
        }
    }

    private static SlotSchedule ScheduleOf(Street street) => new(street.Follower);

    /// <summary>Moves to a step's time, and waits until some nodes have taken it.</summary>
    private static async Task PlayAsync(Street street, int slot, DealStep step, params int[] nodes)
    {
        if (ScheduleOf(street).DealingStart(step, new(slot)) is var start && start > street.View.Now)
        {
            await street.AdvanceToAsync(start);
        }

        await Eventually.HoldsAsync(
            () => nodes.All(node => street[node].Prosumer.Tenders.Own!.Done == (new Slot(slot), step)));
    }

    private static List<string> Recorded(Street street) =>
    [
        .. Enumerable.Range(0, 3)
            .SelectMany(seller => street.View.AgreementsOf(seller).Where(terms => terms.Seller == seller))
            .Select(terms => FormattableString.Invariant(
                $"{terms.Seller}>{terms.Buyer} {Enum.GetValues<Deal>().Single(deal => Note.Made(terms, deal))} ")
                + FormattableString.Invariant(
                    $"{terms.Slots} x {terms.Shape.Single().WattHours} at {terms.Price.Base.PerKilowattHour:0.##}")),
    ];

    private static async Task<Note> AskAsync(Street street, Note note)
    {
        using var channel = street.Dial(note.To);
        var signed = Owner(note.From).Sign(street.Contracts.Domain, note.ToWire()).ToWire();
        return (await new V1.Tenders.TendersClient(channel).DeliverAsync(signed, cancellationToken: Cancellation))
            .FromWire();
    }

    private async Task<Street> DeployAsync(int slotSeconds = 3600, int? poor = null)
    {
        var street = await Street.DeployAsync(chain, plan => plan with
        {
            Rules = plan.Rules with { SlotSeconds = slotSeconds },
            Founders =
            [
                .. plan.Founders.Select((one, i) => i == poor ? one with { Deposit = Money.FromAmount(0.01m) } : one),
            ],
        });
        street.Clock = NodeClock.Own;
        street.Adjust = (number, options) => options with
        {
            Site = _ => _forecasts[number] ? new SteadySite(street.Sites[number]) : street.Sites[number],
            Dealing = _parts[number] is { } parts ? _ => parts : null,
            Tap = TapAsync,
        };
        return street;
    }

    private async Task<IMessage> TapAsync(PeerCall call, Func<Task<IMessage>> send)
    {
        if (call.Request is V1.SignedNote note)
        {
            _sent.Enqueue(note.FromWire());
        }

        while (true)
        {
            try
            {
                return await send();
            }
            catch (RpcException late) when (late.StatusCode == StatusCode.DeadlineExceeded && call.To != _silent)
            {
                // On a busy machine any node may miss a deadline, and every call can be repeated.
            }
        }
    }

    /// <summary>A site that forecasts its present energy for every slot.</summary>
    private sealed class SteadySite(TestSite site) : ISite
    {
        public ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation) =>
            site.ExpectAsync(slot, cancellation);

        public ValueTask<IReadOnlyList<Expectation>> ForecastAsync(
            Slot first, int slots, CancellationToken cancellation) =>
            new([.. Enumerable.Repeat(new Expectation(new(site.WattHours), default, default), slots)]);

        public ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation) =>
            site.DispatchAsync(slot, award, cancellation);

        public ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation) =>
            site.ReadAsync(slot, cancellation);
    }
}
