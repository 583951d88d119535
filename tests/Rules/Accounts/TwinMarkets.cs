using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Tests.Support;

namespace Exchange.Tests.Rules.Accounts;

/// <summary>
/// Does the same random things to a <see cref="Ledger"/> and to the contracts, with deposits that bind.
/// </summary>
internal sealed class TwinMarkets(TestMarket market, Ledger ledger, Random random)
{
    private const int Members = 6;
    private const int LateBuyer = 2;

    private readonly Dictionary<int, Agreement> _running = [];
    private readonly Award[] _awards = new Award[Members];
    private readonly Link[] _links = [Link.Free, Link.Free];
    private Slot _slot;
    private Rate _rate;
    private Temperature? _temperature;

    /// <summary>What has happened at least once, so that a test can tell that it reached the rare paths.</summary>
    public HashSet<string> Seen { get; } = [];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    private MarketContracts Contracts => market.Contracts;

    public static async Task<TwinMarkets> DeployAsync(IChain chain, int seed)
    {
        var random = new Random(seed);
        var members = Enumerable.Range(0, Members).Select(i => new Participant($"m{i}", Zone: i % 2)
        {
            Tier = i % 4,
            EmergencyLimit = new Energy(random.Next(3000)),
            ConnectionLimit = new Energy(random.Next(2500, 9000)),
            DefaultReading = new Energy(random.Next(1500)),
            StandbyPerDay = new Money(i % 3 * 100_000_007),
        }).ToList();
        var deposit = Money.FromAmount(4);
        var market = await TestMarket.DeployAsync(
            chain,
            members,
            plan => plan with
            {
                Schedule = plan.Schedule with { ReadingWindow = 0 },
                Founders = [.. plan.Founders.Select(one => one with { Deposit = deposit })],
            });
        var ledger = new Ledger(market.Contracts.Rules, await market.Contracts.Registry.ZonesAsync(Cancellation));
        foreach (var number in members.Select(ledger.Admit))
        {
            ledger.Accounts.Open(number, default);
            ledger.Accounts.Credit(number, deposit);
        }

        return new TwinMarkets(market, ledger, random);
    }

    public async Task PlaySlotAsync()
    {
        await AnnounceAsync();
        await AgreeAsync();
        await ExerciseOrCancelAsync();
        var zones = await TradeAsync();
        await AssertSameBalancesAsync();
        await ReportOutageAsync();
        var isLate = random.Next(2) == 0;
        await SettleAsync(zones, [.. Enumerable.Range(0, Members).Where(i => !isLate || i != LateBuyer)]);
        await AssertSameBalancesAsync();
        await CorrectAsync();
        await PayReserveAsync(zones, isLate);
        if (isLate)
        {
            await SettleAsync(zones, [LateBuyer]);
        }

        await AssertSameBalancesAsync();
        _slot++;
    }

    private async Task AnnounceAsync()
    {
        _rate = new Rate(AnyPrice(), AnyPrice(), new Money(random.Next(300_000_000)));
        _links[1] = new Link(AnyEnergy(), AnyEnergy(), new Price(random.Next(20_000)), Cut: random.Next(5) == 0);
        await market.SendAsync(
            TestMarket.OperatorKey,
            [
                .. Contracts.Registry.PublishRates([(0, _slot, _rate)]),
                .. Contracts.Registry.PublishLinks([(1, _slot, _links[1])]),
            ]);
        _temperature = random.Next(3) == 0 ? null : new Temperature(random.Next(-20_000, 40_000));
        if (_temperature is { } temperature)
        {
            var report = TestMarket.OracleKey.Sign(Contracts.Domain, new TemperatureMessage(_slot, temperature));
            await market.SendAsync(TestMarket.OperatorKey, Contracts.Forwards.Report(report));
        }
    }

    private async Task AgreeAsync()
    {
        var kind = (AgreementKind)random.Next(3);
        var price = new IndexedPrice(
            AnyPrice(), new Price(random.Next(-7001, 7001)), new(15_000), new(-30_000), new(200_000));
        var terms = new Agreement(
            kind,
            random.Next(Members),
            random.Next(Members),
            _slot + random.Next(2),
            random.Next(1, 5),
            [AnyEnergy(), AnyEnergy()],
            price)
        {
            Premium = new Money(kind == AgreementKind.Forward ? 0 : random.Next(100_000_000)),
        };
        var fee = terms.Buyer % 2 == terms.Seller % 2 ? Price.Zero : _links[1].Fee;
        if (ledger.Escrow.Record(terms, _slot, _rate.Import, fee) is null)
        {
            _running[(await market.RecordAsync(terms)).Id] = terms;
            Seen.Add("recorded");
        }
        else
        {
            await Assert.ThrowsAsync<RevertedException>(() => market.RecordAsync(terms));
            Seen.Add("refused");
        }
    }

    private async Task ExerciseOrCancelAsync()
    {
        foreach (var (id, terms) in _running.Where(held => _slot < held.Value.End).ToList())
        {
            if (terms.Kind != AgreementKind.Forward && _slot >= terms.First)
            {
                var energy = Energy.Min(AnyEnergy(), terms.EnergyIn(_slot));
                ledger.Escrow.Book.Exercise(id, _slot, energy);
                await market.SendAsync(TestMarket.Owner(terms.Holder), Contracts.Forwards.Exercise(id, _slot, energy));
            }

            if (random.Next(8) == 0)
            {
                var digest = Contracts.Domain.Digest(new CancelMessage(id));
                var (buyer, seller) = (TestMarket.Owner(terms.Buyer), TestMarket.Owner(terms.Seller));
                ledger.Escrow.Cancel(id, _slot);
                await market.SendAsync(buyer, Contracts.Forwards.Cancel(id, buyer.Sign(digest), seller.Sign(digest)));
                _running.Remove(id);
            }
        }
    }

    private async Task<ZoneResult[]> TradeAsync()
    {
        var urgent = random.Next(1, 4);
        await market.SendAsync(TestMarket.Owner(urgent), Contracts.Registry.DeclareEmergency(urgent, slots: 1));
        bool[] emergencies = [.. Enumerable.Range(0, Members).Select(i => i == urgent)];
        ledger.Open(_slot, _links, emergencies, _temperature, _awards);
        var orders = new Signed<OrderMessage>[Members];
        for (var i = 0; i < Members; i++)
        {
            var steps = AnySteps();
            Seen.Add(ledger.Place(i, steps, i == urgent).ToString());
            byte[] packed = [.. steps.SelectMany(step => PackedSteps.Pack(Curve.Of(step)))];
            orders[i] = TestMarket.Owner(i).Sign(
                Contracts.Domain, new OrderMessage(i, _slot, 0, Carrier.Electricity, packed));
        }

        var zones = ledger.Clear(_rate, _awards).Zones.ToArray();
        var cleared = await market.ClearAsync(_slot.Number, orders);
        Assert.Equal(ledger.Book.Count, cleared.Lines.Count);
        return zones;
    }

    private async Task ReportOutageAsync()
    {
        if (random.Next(2) == 0)
        {
            return;
        }

        LinkCut[] cuts = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => AnyCut())];
        ledger.ReportOutage(_slot, cuts);
        var logged = await market.ReportOutageAsync(_slot.Number, cuts);
        Assert.Equal(cuts, logged.OfType<OutageReported>().Single().Cuts);
    }

    /// <summary>Member 0 signs an estimate, and member 1 is billed its default.</summary>
    private async Task SettleAsync(ZoneResult[] zones, int[] members)
    {
        List<Signed<ReadingMessage>> readings = [];
        foreach (var i in members)
        {
            var source = i switch { 0 => ReadingSource.Estimate, 1 => ReadingSource.Default, _ => ReadingSource.Meter };
            var message = new ReadingMessage(i, _slot, AnyReading()) { IsEstimate = source == ReadingSource.Estimate };
            ledger.Settle(
                i, message.Reading, source, _awards[i], _rate, zones[i % 2], clearing: null, out var stopped, out _);
            Note("stopped", stopped != default);
            readings.AddRange(i == 1 ? [] : [TestMarket.Meter(i).Sign(Contracts.Domain, message)]);
        }

        await market.SettleAsync(_slot.Number, [.. readings]);
        await market.SendAsync(TestMarket.OperatorKey, Contracts.Exchange.SettleByDefault(_slot, [1]));
    }

    private async Task CorrectAsync()
    {
        var (member, reading) = (random.Next(2), AnyReading());
        if (random.Next(2) == 0)
        {
            ledger.Correct(_slot, member, reading, ReadingSource.Meter, clearing: null);
            await market.SettleAsync(_slot.Number, [market.Reading(member, _slot.Number, reading)]);
            return;
        }

        reading = ledger.ReadingOf(_slot, member).Reading with { Net = reading.Net };
        ledger.Correct(_slot, member, reading, ReadingSource.Operator, clearing: null);
        await market.SendAsync(TestMarket.OperatorKey, Contracts.Bills!.Correct(member, [(_slot, reading.Net)]));
    }

    /// <summary>What an unsettled buyer can spend only the chain knows, so the ledger is asked for that much.</summary>
    private async Task PayReserveAsync(ZoneResult[] zones, bool isLate)
    {
        var buyer = isLate ? LateBuyer : random.Next(3);
        var call = new ReserveCall(buyer, random.Next(3, Members), Signed(400), new Price(random.Next(900_000)));
        var message = new ReserveCallMessage(_slot, call, 0);
        var offer = TestMarket.Owner(call.Provider).Sign(Contracts.Domain, message.Offer).Signature;
        var logged = await market.SendAsync(
            TestMarket.OperatorKey, Contracts.Reserves.Pay(
                [(TestMarket.Owner(call.Buyer).Sign(Contracts.Domain, message), offer)]));
        call = isLate ? call with { Energy = logged.OfType<ReservePaid>().Single().Answered } : call;
        var paid = ledger.PayReserve(_slot, call, _rate, zones[buyer % 2].Price).Paid;
        Note(isLate ? "answered early" : "answered", paid > Money.Zero);
    }

    private async Task AssertSameBalancesAsync()
    {
        var accounts = await Contracts.Exchange.AccountsAsync(Enumerable.Range(0, Members), Cancellation);
        Assert.Equal(
            Enumerable.Range(0, Members).Select(ledger.Accounts.Balance), accounts.Select(account => account.Balance));
        Assert.Equal(
            Enumerable.Range(0, Members).Select(member => ledger.Accounts.Funds(member, _slot + 1)),
            await Contracts.Exchange.FundsAsync(_slot + 1, Enumerable.Range(0, Members), Cancellation));
    }

    /// <summary>Mostly in the order that the contract wants, and now and then not.</summary>
    private Step[] AnySteps()
    {
        var steps = Enumerable.Range(0, random.Next(1, 4))
            .Select(_ => new Step((StepKind)random.Next(4), AnyEnergy() + AnyEnergy(), AnyPrice()))
            .ToArray();
        return random.Next(5) == 0 ? steps : Curve.Of(steps).Steps.ToArray();
    }

    private void Note(string what, bool happened) => Seen.UnionWith(happened ? [what] : []);

    private Reading AnyReading() =>
        new(Signed(2000), Signed(500), random.Next(3) == 0 ? random.Next(5000) : 0, Signed(300));

    private LinkCut AnyCut()
    {
        var from = random.Next(2) * random.Next(3600);
        return new LinkCut(random.Next(2), from, random.Next(2) == 0 ? 3600 : random.Next(from, 3600) + 1);
    }

    private Energy AnyEnergy() => new(random.Next(1, 3000));

    private Energy Signed(int most) => new(random.Next(-most, most));

    private Price AnyPrice() => new(random.Next(-2, 9) * 50_001);
}
