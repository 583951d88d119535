using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Node.Sites;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Grpc.Core;
using static Exchange.Tests.Node.Street;
using static Exchange.Tests.Support.TestMarket;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Node;

/// <summary>What a generator's node, participant 0, makes of the notes that reach its port.</summary>
public sealed class TenderTests(TestChain chain) : IClassFixture<TestChain>
{
    private static readonly Price s_base = new(80_000);

    private static readonly Note s_tender =
        new(NoteKind.Tender, Deal.DayAhead, From: 1, To: 0, default, [new(2000), new(1000)], []);

    private static readonly Note s_award = s_tender with { Kind = NoteKind.Award, Prices = [s_base] };

    [Fact]
    public async Task Generator_signs_only_what_it_quoted_and_only_within_its_capacity()
    {
        await using var street = await OpenAsync();
        async Task<Note> AskAsync(Note note) => (await Send(street, note, note.From)).FromWire();

        Assert.Equal(Objection.OtherTerms, (await AskAsync(s_award)).Objection);
        Assert.Equal([s_base, s_base], (await AskAsync(s_tender)).Prices);
        Assert.Equal(NoteKind.Quote, (await AskAsync(s_tender with { From = 2 })).Kind);
        Assert.Equal(Objection.OtherTerms, (await AskAsync(s_award with { Prices = [new(79_999)] })).Objection);
        var (confirmed, repeated) = (await AskAsync(s_award), await AskAsync(s_award));

        var signed = new Signed<AgreementMessage>(new(s_award.Terms()), confirmed.Signature);
        Assert.Equal(Owner(0).Address, signed.Signer(street.Contracts.Domain));
        Assert.Equal(confirmed.Signature, repeated.Signature);
        Assert.Equal(Objection.NoCapacity, (await AskAsync(s_award with { From = 2 })).Objection);
    }

    [Fact]
    public async Task Generator_takes_back_only_what_a_recorded_lot_replaces_at_no_more_than_its_price()
    {
        await using var street = await OpenAsync();
        async Task<NoteKind> AskAsync(Note note) => (await Send(street, note, 1)).FromWire().Kind;
        var lot = new Note(NoteKind.Award, Deal.Lot, From: 2, To: 1, default, [new(500)], [s_base]);
        var returned = lot with { Deal = Deal.Return, From = 1, To = 0 };

        await RecordAsync(street, s_award.Terms());
        Assert.Equal(NoteKind.Decline, await AskAsync(returned));
        await RecordAsync(street, lot.Terms());
        Assert.Equal(NoteKind.Decline, await AskAsync(returned with { Prices = [new(80_001)] }));
        Assert.Equal(NoteKind.Decline, await AskAsync(returned with { Curve = [new(501)] }));
        Assert.Equal(NoteKind.Confirm, await AskAsync(returned));
    }

    [Fact]
    public async Task Note_that_is_unsigned_misaddressed_malformed_or_one_too_many_is_refused()
    {
        await using var street = await OpenAsync();
        Task<StatusCode> RefusalAsync(Note note, int signer = 1) => Send(street, note, signer).RefusalAsync();
        Energy[] tooLong = [.. Enumerable.Repeat(OneKilowattHour, Agreement.MaxShape + 1)];

        Assert.Equal(StatusCode.Unauthenticated, await RefusalAsync(s_tender, signer: 2));
        Assert.Equal(StatusCode.FailedPrecondition, await RefusalAsync(s_tender with { To = 2 }));
        Assert.Equal(StatusCode.FailedPrecondition, await RefusalAsync(s_tender with { Slot = new(5) }));
        Note[] malformed =
        [
            s_tender with { Curve = tooLong },
            s_tender with { Curve = [] },
            s_tender with { Curve = [new(5), new(-1)] },
            s_tender with { Curve = [Energy.SlotLimit + OneKilowattHour] },
            s_tender with { Kind = (NoteKind)99 },
            s_award with { Prices = [] },
            s_award with { Prices = [new(long.MinValue)] },
            s_award with { Premium = s_base },
        ];
        foreach (var note in malformed)
        {
            Assert.Equal(StatusCode.InvalidArgument, await RefusalAsync(note));
        }

        for (var sent = 0; sent < Limits.NotesPerSlot; sent++)
        {
            await Send(street, s_tender, 1);
        }

        Assert.Equal(StatusCode.ResourceExhausted, await RefusalAsync(s_tender));
        Assert.Equal(NoteKind.Quote, (await Send(street, s_tender with { From = 2 }, 2)).FromWire().Kind);
    }

    private static AsyncUnaryCall<V1.SignedNote> Send(Street street, Note note, int signer) =>
        new V1.Tenders.TendersClient(street.Channels.To(street[0].Url, Owner(0).Address)).DeliverAsync(
            Owner(signer).Sign(street.Contracts.Domain, note.ToWire()).ToWire(), cancellationToken: Cancellation);

    private async Task RecordAsync(Street street, Agreement terms)
    {
        Signature Of(int party) => Owner(party).Sign(street.Contracts.Domain, new AgreementMessage(terms)).Signature;
        var record = street.Contracts.Forwards.Record(terms, Of(terms.Buyer), Of(terms.Seller));
        await chain.Chain.SenderFor(Owner(1)).SendAsync(record, Cancellation);
    }

    private async Task<Street> OpenAsync()
    {
        var street = await Street.DeployAsync(chain);
        street.Adjust = (_, options) => options with { Site = _ => new IdleSite() };
        await street.StartAsync(0);
        var capacityKw = 3m * 3600 / street.Contracts.Rules.SlotSeconds;
        var parts = new DealerSettings(Quote: new(QuoteRule.Flat, s_base, capacityKw));
        await street[0].Prosumer.DealAsync(new Turn(DealStep.Open, default, 2, 0, parts), block: 0, Cancellation);
        return street;
    }

    private sealed class IdleSite : ISite
    {
        public ValueTask<Outlook> ExpectAsync(Slot slot, CancellationToken cancellation) => default;

        public ValueTask<IReadOnlyList<Expectation>> ForecastAsync(
            Slot first, int slots, CancellationToken cancellation) => new(new Expectation[slots]);

        public ValueTask DispatchAsync(Slot slot, Award award, CancellationToken cancellation) => default;

        public ValueTask<Signed<ReadingMessage>?> ReadAsync(Slot slot, CancellationToken cancellation) => default;
    }
}
