using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Auditing;
using static Exchange.Tests.Support.TestMarket;

namespace Exchange.Tests.Wallet;

/// <summary>The audit's check of the signatures behind agreements, temperatures and calls for reserve.</summary>
public sealed class ConsentTests(TestChain chain) : IClassFixture<TestChain>
{
    private static readonly Participant[] s_pair = [new("bakery"), new("home")];
    private static readonly Agreement s_forward =
        new(AgreementKind.Forward, 1, 0, default, 2, [new(1000)], BusyMarket.Fixed(0.15m));

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Open_offers_and_slots_beyond_any_calendar_pass()
    {
        var market = await DeployAsync(chain.Chain, s_pair);
        var forwards = market.Contracts.Forwards;
        var (bought, sold) = (s_forward with { Expires = new(int.MaxValue) }, s_forward with { Nonce = 1 });
        var bid = bought with { Seller = AgreementMessage.Anyone };
        var ask = sold with { Buyer = AgreementMessage.Anyone };
        var report = new TemperatureMessage(new(int.MaxValue), new(-1));
        await market.SendAsync(
            Owner(0),
            forwards.Record(bought, Sign(market, 1, bid), Sign(market, 0, bought), Offerer.Buyer),
            forwards.Record(sold, Sign(market, 1, sold), Sign(market, 0, ask), Offerer.Seller),
            forwards.Report(OracleKey.Sign(market.Contracts.Domain, report)));

        Assert.Empty(await FindingsAsync(market));
    }

    [Fact]
    public async Task Contracts_that_take_signatures_made_for_something_else_are_caught()
    {
        var market = await DeployAsync(chain.Chain, s_pair);
        var contracts = market.Contracts;
        var other = new SigningDomain(31337, contracts.Exchange.Address, "Other");
        var reading = new Reading(new(-1000), Reserve: new(-1000));
        await market.SettleAsync(0, [market.Reading(0, 0, reading), market.Reading(1, 0, default)]);
        foreach (var address in new[] { contracts.Forwards.Address, contracts.Reserves.Address })
        {
            var code = Hex.Encode(await chain.Client.CodeAsync(address, null, Cancellation));
            await chain.ControlAsync("anvil_setCode", address, code.Replace(HashOf("Exchange"), HashOf("Other")));
        }

        var terms = s_forward with { First = new(1), Expires = new(1) };
        var (agreed, ended) = (new AgreementMessage(terms), new CancelMessage(1));
        var call = Owner(1).Sign(other, new ReserveCallMessage(default, new(1, 0, new(-1000), new(400_000)), 0));

        await market.SendAsync(
            Owner(0),
            [
                contracts.Forwards.Record(terms, Elsewhere(1, agreed), Elsewhere(0, agreed)),
                contracts.Forwards.Cancel(1, Elsewhere(1, ended), Elsewhere(0, ended)),
                contracts.Forwards.Report(OracleKey.Sign(other, new TemperatureMessage(new(1), new(20_000)))),
                .. contracts.Reserves.Pay([(call, Elsewhere(0, call.Message.Offer))]),
            ]);

        Assert.Equal(
            [
                "no unused signatures of both parties for agreement 1.",
                "no cancellation of agreement 1 that both parties signed.",
                "no temperature for slot 1 that the oracle signed.",
                "no unpaid call for reserve in slot 0 that both parties signed.",
            ],
            (await FindingsAsync(market)).Select(finding => finding.Split(" has ")[^1]));

        static string HashOf(string name) => $"{Hash.Keccak(name)}"[2..];
        Signature Elsewhere<T>(int party, T message)
            where T : IMessage => Owner(party).Sign(other, message).Signature;
    }

    [Fact]
    public async Task Signatures_count_once_and_not_after_they_are_revoked_and_decoys_are_ignored()
    {
        var market = await DeployAsync(chain.Chain, s_pair);
        var registry = new RegistryState();
        (await market.Contracts.EventsAsync(0, await chain.Client.BlockNumberAsync(Cancellation), Cancellation)
            .ToListAsync(Cancellation)).ForEach(registry.Apply);
        var data = market.Contracts.Forwards
            .Record(s_forward, Sign(market, 1, s_forward), Sign(market, 0, s_forward)).Data;
        var recorded = new Recorded(1, default, s_forward, default, default);
        byte[] overflowing = [.. data];
        overflowing[4 + (7 * Hash.Size)] = 0x7F;
        var (replayed, revoked) = (new Consents(market.Contracts, registry), new Consents(market.Contracts, registry));

        Assert.NotNull(replayed.Check(recorded with { Terms = s_forward with { Slots = 3 } }, data));
        Assert.Null(replayed.Check(recorded, [.. overflowing, .. data]));
        Assert.NotNull(replayed.Check(recorded with { Id = 2 }, data));
        Assert.Null(revoked.Check(new Revoked(new AgreementMessage(s_forward).StructHash()), []));
        Assert.NotNull(revoked.Check(recorded, data));
    }

    private static Signature Sign(TestMarket market, int party, Agreement terms) =>
        Owner(party).Sign(market.Contracts.Domain, new AgreementMessage(terms)).Signature;

    private static async Task<IReadOnlyList<string>> FindingsAsync(TestMarket market)
    {
        using var session = await market.ConnectAsync();
        return (await Auditor.AuditAsync(session, Cancellation)).Findings;
    }
}
