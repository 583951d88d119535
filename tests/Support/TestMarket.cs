using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;

namespace Exchange.Tests.Support;

/// <summary>
/// A market on a real chain that a test plays by hand, with no nodes. Participant 0 clears every slot.
/// </summary>
internal sealed class TestMarket
{
    public const int SlotLength = 3600;

    private readonly Dictionary<Address, TransactionSender> _senders = [];

    private TestMarket(IChain chain) => Chain = chain;

    public static Key OperatorKey { get; } = Key.FromLabel("operator");

    public static Key SupplierKey { get; } = Key.FromLabel("supplier");

    public static Key OracleKey { get; } = Key.FromLabel("oracle");

    /// <summary>Imports at 0.30 and exports at 0.08.</summary>
    public static Rate Rate { get; } = new(new Price(300_000), new Price(80_000));

    public IChain Chain { get; }

    public MarketContracts Contracts { get; private set; } = null!;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static Key Owner(int participant) => Key.FromLabel($"owner {participant}");

    public static Key Meter(int participant) => Key.FromLabel($"meter {participant}");

    public static Step Buy(long wattHours, decimal price) =>
        new(StepKind.Buy, new(wattHours), Price.FromPerKilowattHour(price));

    public static Step Sell(long wattHours, decimal price) => Buy(wattHours, price) with { Kind = StepKind.Sell };

    /// <summary>
    /// Deploys the zones "village" and, behind a link with a fee of 0.01, "hill". Each participant starts with 100 in
    /// the exchange and 50 outside it. <paramref name="adjust"/> may change any of that.
    /// </summary>
    public static async Task<TestMarket> DeployAsync(
        IChain chain,
        IEnumerable<Participant> participants,
        Func<MarketPlan, MarketPlan>? adjust = null,
        int version = MarketRules.LatestVersion)
    {
        var now = (await chain.Client.LatestBlockAsync(Cancellation)).Time;
        var plan = new MarketPlan(
            "EUR",
            new MarketRules(),
            new Schedule(now, SlotLength, GateOffset: 600, TurnLength: 60, ClearWindow: 600, SlotLength),
            [(new Zone("village"), Link.Free), (new Zone("hill", 0), Link.Free with { Fee = new Price(10_000) })],
            [(new Tariff("standard", SupplierKey.Address), Rate)],
            [
                .. participants.Select((terms, i) => new Founder(
                    new Member(terms, Owner(i).Address, Meter(i).Address),
                    Money.FromAmount(100),
                    Money.FromAmount(50))),
            ])
        {
            Clearers = [0],
            Oracle = OracleKey.Address,
        };
        var market = new TestMarket(chain);
        ISender sender = await market.SenderAsync(OperatorKey);
        sender = version == 1 ? new Version1Sender(sender) : sender;
        market.Contracts = await MarketDeployer.DeployAsync(sender, adjust?.Invoke(plan) ?? plan, Cancellation);
        return market;
    }

    /// <summary>Plays another market on the same chain, with the same keys.</summary>
    public async Task<TestMarket> AtAsync(Address exchange) =>
        new(Chain) { Contracts = await MarketContracts.ConnectAsync(Chain.Client, exchange, Cancellation) };

    /// <summary>Writes the folder that a devnet would, with slot 0 on 1 June 2026 in Berlin.</summary>
    public async Task WriteFolderAsync(string root)
    {
        var folder = new ExchangeFolder(root);
        folder.WriteDeployment(new Deployment(Chain.Client.Url, 31337, Contracts.Exchange.Address)
        {
            Start = new DateTimeOffset(2026, 6, 1, 0, 0, 0, TimeSpan.FromHours(2)),
            Timezone = "Europe/Berlin",
        });
        folder.Roles.Add(ExchangeFolder.Operator, OperatorKey, password: "");
        foreach (var (number, member) in (await Contracts.Registry.MembersAsync(Cancellation)).Index())
        {
            folder.Keys.Add(member.Terms.Name, Owner(number), password: "");
            await Chain.FundAsync([member.Owner], Cancellation);
        }
    }

    public async Task<List<MarketEvent>> SendAsync(Key key, params IEnumerable<ContractCall> calls) =>
        [.. (await (await SenderAsync(key)).SendAllAsync(calls, Cancellation)).SelectMany(Contracts.EventsIn)];

    public Signed<OrderMessage> Order(int participant, int slot, params ReadOnlySpan<Step> steps) => Owner(participant)
        .Sign(Contracts.Domain, new OrderMessage(participant, new Slot(slot), 0, Carrier.Electricity, Curve.Of(steps)));

    public Signed<ReadingMessage> Reading(int participant, int slot, Reading reading) =>
        Meter(participant).Sign(Contracts.Domain, new ReadingMessage(participant, new Slot(slot), reading));

    public async Task<Recorded> RecordAsync(Agreement terms)
    {
        var digest = Contracts.Domain.Digest(new AgreementMessage(terms));
        var call = Contracts.Forwards.Record(terms, Owner(terms.Buyer).Sign(digest), Owner(terms.Seller).Sign(digest));
        return (await SendAsync(OperatorKey, call)).OfType<Recorded>().Single();
    }

    /// <summary>
    /// Passes the slot's gate, delivers its forwards, and clears the orders, given by rising participant.
    /// </summary>
    public async Task<Cleared> ClearAsync(int number, params Signed<OrderMessage>[] orders)
    {
        var slot = new Slot(number);
        await Chain.AdvanceToAsync(Contracts.Schedule.Gate(slot), Cancellation);
        while (await Contracts.Forwards.IsDueAsync(slot, Cancellation))
        {
            await SendAsync(Owner(0), Contracts.Forwards.Deliver(slot));
        }

        var book = await ScreenAsync(slot, orders);
        var (links, poolPrice) = await Contracts.Clearing.AuctionTermsAsync(slot, Cancellation);
        var auction = new Auction(Contracts.Rules, await Contracts.Registry.ZonesAsync(Cancellation));
        var calls = Contracts.Clearing.Clear(
            slot, 0, orders, book, auction.Clear(book, links, slot, poolPrice).Solution());
        var cleared = (await SendAsync(Owner(0), calls)).OfType<Cleared>().Single();
        await SendAsync(Owner(0), Contracts.Clearing.Post(cleared));
        return cleared;
    }

    /// <summary>Reports, as the operator, when which links were out of service in a slot that was cleared.</summary>
    public async Task<List<MarketEvent>> ReportOutageAsync(int number, params LinkCut[] cuts)
    {
        var (slot, last) = (new Slot(number), (await Contracts.Chain.LatestBlockAsync(Cancellation)).Number);
        var events = await Contracts.EventsOfAsync(slot, last, Cancellation).ToListAsync(Cancellation);
        var trades = OutagesContract.TradesOf(events.OfType<Delivered>(), events.OfType<Cleared>().Single());
        var members = await Contracts.Registry.MembersAsync(Cancellation);
        var zones = (await Contracts.Registry.ZonesAsync(Cancellation)).Length;
        return await SendAsync(
            OperatorKey, Contracts.Outages!.Report(slot, cuts, trades, member => members[member].Terms.Zone, zones));
    }

    /// <summary>Ends the slot and settles a net reading in watt-hours for each participant, in order.</summary>
    public Task<List<MarketEvent>> SettleAsync(int slot, params long[] nets) =>
        SettleAsync(slot, [.. nets.Select((net, i) => Reading(i, slot, new Reading(new Energy(net))))]);

    public async Task<List<MarketEvent>> SettleAsync(int number, Signed<ReadingMessage>[] readings)
    {
        await Chain.AdvanceToAsync(Contracts.Schedule.End(new Slot(number)), Cancellation);
        return await SendAsync(Owner(0), Contracts.Exchange.Settle(new Slot(number), readings));
    }

    private async Task<Book> ScreenAsync(Slot slot, Signed<OrderMessage>[] orders)
    {
        var members = await Contracts.Registry.MembersAsync(Cancellation);
        var owners = orders.Select(order => order.Message.Participant);
        var allowances = Contracts.Rules.Version == 1
            ? [.. (await Contracts.Exchange.FundsAsync(slot, owners, Cancellation)).Select(one => new Allowance(one))]
            : await Contracts.Exchange.AllowancesAsync(slot, owners, Cancellation);
        var book = new Book();
        foreach (var ((order, _), (funds, contracted, account)) in orders.Zip(allowances))
        {
            var terms = members[order.Participant].Terms;
            var urgent = terms.Tier > 0
                && await Contracts.Registry.InEmergencyAsync(order.Participant, slot, Cancellation);
            var standing = new Standing(
                terms.Zone, terms.Tier, terms.ConnectionLimit, urgent ? terms.EmergencyLimit : default, funds)
            {
                Contracted = contracted,
                Account = account,
            };
            OrderScreen.Admit(
                book,
                order.Participant,
                PackedSteps.UnpackAsSigned(order.Steps),
                standing,
                Contracts.Rules.EmergencyCap);
        }

        return book;
    }

    private async Task<TransactionSender> SenderAsync(Key key)
    {
        if (!_senders.TryGetValue(key.Address, out var sender))
        {
            await Chain.FundAsync([key.Address], Cancellation);
            _senders[key.Address] = sender = Chain.SenderFor(key);
        }

        return sender;
    }
}
