using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Wallet;

/// <summary>Four slots in which every kind of payment occurs.</summary>
internal static class BusyMarket
{
    public const int Bakery = 0;
    public const int Home = 1;
    public const int Clinic = 2;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static Task<MarketSession> ConnectAsync(this TestMarket market) =>
        MarketSession.OpenAsync(
            new Deployment(market.Chain.Client.Url, 0, market.Contracts.Exchange.Address), Cancellation);

    public static async Task<TestMarket> PlayAsync(IChain chain)
    {
        Participant[] participants =
        [
            new("bakery") { StandbyPerDay = Money.FromAmount(0.24m) },
            new("home", Zone: 1) { DefaultReading = new(4000) },
            new("clinic") { Tier = 1, EmergencyLimit = new(1000) },
        ];
        var paid = ClearerTerms.Default with { Fee = Money.FromAmount(0.002m) };
        var market = await DeployAsync(chain, participants, plan => plan with { ClearerTerms = paid });
        var contracts = market.Contracts;

        // A forward, an option, and a spot sale that the bakery delivers only in part.
        await market.RecordAsync(
            new Agreement(AgreementKind.Forward, Home, Bakery, default, 2, [new(500)], Fixed(0.15m)));
        await market.RecordAsync(new Agreement(AgreementKind.Call, Clinic, Bakery, default, 9, [new(300)], Fixed(0.20m))
        {
            Premium = Money.FromAmount(0.10m),
        });
        await market.SendAsync(Owner(Clinic), contracts.Forwards.Exercise(2, default, new(200)));
        await market.ClearAsync(0, market.Order(Bakery, 0, Sell(2000, 0.09m)), market.Order(Home, 0, Buy(1000, 0.30m)));
        await market.SettleAsync(0, -1200, 1500, 200);

        // An emergency with a call for reserve, an island, an unfunded order and a withdrawal.
        await market.SendAsync(Owner(Clinic), contracts.Registry.DeclareEmergency(Clinic, 1));
        await market.SendAsync(Owner(Home), contracts.Exchange.RequestWithdrawal(Home, Money.FromAmount(5)));
        await market.ClearAsync(
            1,
            market.Order(Bakery, 1, Sell(1000, 0.10m)),
            market.Order(Home, 1, Buy(1_000_000, 0.30m)),
            market.Order(Clinic, 1, new Step(StepKind.EmergencyBuy, new(1500), default)));
        await market.ReportOutageAsync(1, new LinkCut(Zone: 1, From: 1800, To: 3600));
        await market.SettleAsync(
            1,
            [
                market.Reading(Bakery, 1, new Reading(new(-1600), Reserve: new(-100))),
                market.Reading(Home, 1, new Reading(new(900), Outage: new(600), OutageSeconds: 1800)),
                market.Reading(Clinic, 1, new Reading(new(1100), Reserve: new(100))),
            ]);
        var called = new ReserveCall(Clinic, Bakery, new(-150), new(400_000));
        var call = Owner(Clinic).Sign(contracts.Domain, new ReserveCallMessage(new(1), called, 0));
        var offer = Owner(Bakery).Sign(contracts.Domain, call.Message.Offer).Signature;
        await market.SendAsync(
            Owner(Home), [.. contracts.Reserves.Pay([(call, offer)]), contracts.Exchange.ClaimWithdrawal(Home)]);

        // A new tariff, a cancelled option, a slot that nobody clears, and a reading that never comes.
        var cancel = contracts.Domain.Digest(new CancelMessage(2));
        await market.SendAsync(
            Owner(Clinic), contracts.Forwards.Cancel(2, Owner(Clinic).Sign(cancel), Owner(Bakery).Sign(cancel)));
        var dearer = new Rate(new(400_000), new(50_000), Money.FromAmount(0.48m));
        await market.SendAsync(OperatorKey, contracts.Registry.PublishRates([(0, new Slot(2), dearer)]));
        await market.SettleAsync(
            2, [market.Reading(Bakery, 2, new Reading(new(-100))), market.Reading(Clinic, 2, default)]);
        await market.ClearAsync(3);
        await chain.AdvanceToAsync(contracts.Schedule.ReadingDeadline(new Slot(2)), Cancellation);
        await market.SendAsync(Owner(Bakery), contracts.Exchange.SettleByDefault(new Slot(2), [Home]));

        // An estimate, which the true reading corrects.
        var estimate = new ReadingMessage(Clinic, new(3), new Reading(new(200))) { IsEstimate = true };
        await market.SettleAsync(3, [Meter(Clinic).Sign(contracts.Domain, estimate)]);
        await market.SettleAsync(3, 0, 0, 0);
        return market;
    }

    public static IndexedPrice Fixed(decimal price) => IndexedPrice.Fixed(Price.FromPerKilowattHour(price));
}
