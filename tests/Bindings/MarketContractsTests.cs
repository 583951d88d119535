using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Tests.Support;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Bindings;

public sealed class MarketContractsTests(TestChain chain) : IClassFixture<TestChain>
{
    private static readonly Participant[] s_pair = [new("bakery"), new("Häuschen", Zone: 1)];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_market_found_from_its_address_is_the_one_that_was_planned()
    {
        var clinic = new Participant("clinic", Zone: 1)
        {
            Tier = 2,
            EmergencyLimit = new(3),
            ConnectionLimit = new(4),
            DefaultReading = new(5),
            StandbyPerDay = new(6),
        };
        var rules = new MarketRules { Mechanism = Mechanism.Pool, PoolPrice = new(-7), Seed = ulong.MaxValue };
        var market = await DeployAsync(chain.Chain, [.. s_pair, clinic], plan => plan with { Rules = rules });

        var found = await MarketContracts.ConnectAsync(chain.Client, market.Contracts.Exchange.Address, Cancellation);
        var state = new RegistryState();
        await foreach (var happened in found.EventsAsync(
            0, await chain.Client.BlockNumberAsync(Cancellation), Cancellation))
        {
            state.Apply(happened);
        }

        Assert.Equal(("EUR", rules, OperatorKey.Address), (found.Currency, found.Rules, found.Operator));
        Assert.Equal([.. s_pair, clinic], state.Members.Select(member => member.Terms));
        Assert.Equal(state.Members, await found.Registry.MembersAsync(Cancellation));
        Assert.Equal([new Zone("village"), new Zone("hill", 0)], state.Zones);
        Assert.Equal(state.Zones, await found.Registry.ZonesAsync(Cancellation));
        Assert.Equal(state.Tariffs, await found.Registry.TariffsAsync(Cancellation));
        Assert.Equal(TestMarket.Rate, state.RateIn(0, new Slot(9)));
        Assert.Equal(state.LinksIn(default)[1], await found.Registry.LinkAsync(1, default, Cancellation));
    }

    [Fact]
    public async Task The_contract_recovers_the_signers_of_orders_and_readings()
    {
        var market = await DeployAsync(chain.Chain, s_pair);

        var cleared = await market.ClearAsync(
            0, market.Order(0, 0, Sell(2000, 0.09m)), market.Order(1, 0, Buy(1000, 0.30m)));
        var settled = Assert.IsType<Settled>(Assert.Single(await market.SettleAsync(0, -2000, 1500)));

        Assert.Equal(
            [
                new TradeLine(0, Sell(2000, 0.09m), new(1000), Money.FromAmount(-0.09m)),
                new TradeLine(1, Buy(1000, 0.30m), new(1000), Money.FromAmount(0.10m)),
            ],
            cleared.Lines);
        Assert.Equal([-0.08m, 0.15m], settled.Lines.Select(line => line.Residual.Paid.Amount));
        var accounts = await market.Contracts.Exchange.AccountsAsync([0, 1], Cancellation);
        Assert.Equal([100.17m, 99.75m], accounts.Select(account => account.Balance.Amount));
    }

    [Fact]
    public async Task The_contracts_recover_the_signers_of_agreements_temperatures_reserves_and_receipts()
    {
        var market = await DeployAsync(chain.Chain, s_pair);
        var (contracts, domain) = (market.Contracts, market.Contracts.Domain);
        var price = new IndexedPrice(new(100_000), new(-10_000), new(20_000), new(-5), new(200_000));
        var terms = new Agreement(AgreementKind.Forward, 1, 0, default, 3, [new(500), new(700)], price) { Nonce = 9 };
        var call = Owner(1).Sign(
            domain, new ReserveCallMessage(default, new ReserveCall(1, 0, new(-100), new(400_000)), 0));
        var cancel = domain.Digest(new CancelMessage(1));

        var recorded = await market.RecordAsync(terms);
        await market.SendAsync(
            Owner(0), contracts.Forwards.Report(OracleKey.Sign(domain, new TemperatureMessage(default, new(18_000)))));
        await market.ClearAsync(0);
        await market.SettleAsync(0, [market.Reading(0, 0, new Reading(new(-600), Reserve: new(-100)))]);
        await market.SendAsync(
            Owner(0), contracts.Reserves.Pay([(call, Owner(0).Sign(domain.Digest(call.Message.Offer)))]));
        await market.SendAsync(Owner(0), contracts.Forwards.Cancel(1, Owner(1).Sign(cancel), Owner(0).Sign(cancel)));
        var events = await contracts.EventsAsync(0, await chain.Client.BlockNumberAsync(Cancellation), Cancellation)
            .ToListAsync(Cancellation);
        var receipt = Owner(0).Sign(domain, new ReceiptMessage(1, default, 0));
        var proved = await market.SendAsync(
            Owner(1), contracts.Clearing.ProveOmission(receipt, events.OfType<OrdersIncluded>()));

        Assert.Equal(new AgreementMessage(terms).StructHash(), new AgreementMessage(recorded.Terms).StructHash());
        Assert.Equal(new Price(120_000), events.OfType<Delivered>().Single().Price);
        Assert.Equal(0.04m, events.OfType<ReservePaid>().Single().Paid.Amount);
        Assert.Single(events.OfType<Cancelled>());
        Assert.Equal(ClearerTerms.Default.Penalty, proved.OfType<OmissionProved>().Single().Penalty);
    }

    [Fact]
    public async Task A_revert_is_told_in_plain_words()
    {
        var market = await DeployAsync(chain.Chain, s_pair);

        var error = await Assert.ThrowsAsync<RevertedException>(
            () => market.SendAsync(Owner(1), market.Contracts.Registry.DeclareEmergency(1, 2)));

        Assert.Equal("NotEntitledToEmergency", error.Error);
        Assert.StartsWith("The contract refused: the registry gives this participant no tier", error.Message);
    }

    [Fact]
    public async Task An_address_that_holds_no_exchange_is_named()
    {
        var market = await DeployAsync(chain.Chain, s_pair);

        foreach (var address in new[] { Owner(0).Address, market.Contracts.Token.Address })
        {
            var error = await Assert.ThrowsAsync<RefusedException>(
                () => MarketContracts.ConnectAsync(chain.Client, address, Cancellation));
            Assert.Contains($"{address}", error.Message);
        }
    }

    [Fact]
    public async Task A_book_too_large_for_one_transaction_is_cleared_in_several()
    {
        const int Count = 620;
        var market = await DeployAsync(
            chain.Chain, Enumerable.Range(0, Count).Select(i => new Participant($"home-{i}")));
        var orders = Enumerable.Range(0, Count).Select(
            i => market.Order(i, 0, i % 2 == 0 ? Buy(1000, 0.3m) : Sell(1000, 0.1m)));

        await market.ClearAsync(0, [.. orders]);
        await market.SettleAsync(0, [.. Enumerable.Range(0, Count).Select(i => i % 2 == 0 ? 1000L : -1000)]);

        var accounts = await market.Contracts.Exchange.AccountsAsync(Enumerable.Range(0, Count), Cancellation);
        Assert.All(accounts, (account, i) => Assert.Equal(i % 2 == 0 ? 99.8m : 100.2m, account.Balance.Amount));
    }
}
