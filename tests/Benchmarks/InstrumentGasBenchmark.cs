using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Transactions;

namespace Exchange.Benchmarks;

internal sealed class InstrumentGasBenchmark : Benchmark
{
    private const int Participants = 20;
    private const int Idle = 200;

    private static readonly IndexedPrice s_fixed = IndexedPrice.Fixed(new(150_000));
    private static readonly IndexedPrice s_indexed = new(new(150_000), new(10_000), new(5000), new(0), new(250_000));

    public override string Description => "Gas of forwards and options, from recording to the release of collateral.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        var forward = new Agreement(AgreementKind.Forward, 0, 0, default, 4, [new(500)], s_fixed);
        var call = forward with { Kind = AgreementKind.Call, Premium = Money.FromAmount(0.10m) };
        await MeasureAsync("Forward", forward, cancellation);
        await MeasureAsync("Indexed forward", forward with { Price = s_indexed }, cancellation);
        await MeasureAsync("Option", call, cancellation);

        // A call at the import price is never exercised.
        var unused = call with { Slots = 100, Price = IndexedPrice.Fixed(new(300_000)), Margin = new(300_000) };
        Agreement[] idle = [forward with { First = new(500) }, unused];
        await MeasureIdleAsync(idle, forward with { Slots = 100 }, cancellation);
        await MeasureIdleAsync(idle, call with { Slots = 100 }, cancellation);
    }

    /// <summary>
    /// Ten pairs each make one, so that a figure is the mean of ten, and of deliveries that share a transaction.
    /// </summary>
    private static async Task MeasureAsync(string name, Agreement terms, CancellationToken cancellation)
    {
        await using var bench = await Bench.StartAsync(cancellation);
        var (forwards, pairs) = (bench.Contracts.Forwards, Enumerable.Range(0, Participants / 2).ToList());
        terms = terms with { First = new(1), Expires = new(1), Margin = terms.Price.Extreme };
        await bench.PlayAsync(1);
        Report($"{name}: record", await MeanAsync(pair => bench.Record(terms, pair)), "gas");
        await bench.PlayAsync(1);
        if (terms.Kind != AgreementKind.Forward)
        {
            var exercise = await MeanAsync(pair => forwards.Exercise(pair + 1, new(2), new(500)));
            Report($"{name}: exercise one slot", exercise, "gas");
        }

        var steady = await bench.PlayAsync(1);
        Report($"{name}: deliver one slot", steady.Deliver / (double)pairs.Count, "gas");
        if (steady.Report > 0)
        {
            Report($"{name}: the slot's temperature, for all", steady.Report, "gas");
        }

        await bench.PlayAsync(3);
        Report($"{name}: release", (await bench.PlayAsync(1)).Deliver / (double)pairs.Count, "gas");
        var again = terms with { First = new(7), Expires = new(7) };
        await MeanAsync(pair => bench.Record(again, pair));
        await bench.PlayAsync(1);
        var cancel = await MeanAsync(pair => bench.Cancel(pairs.Count + pair + 1, pair));
        Report($"{name}: cancel while it runs", cancel, "gas");
        Report($"{name}: withdraw an offer", await MeanAsync(pair => forwards.Revoke(Bench.Of(terms, pair, 1))), "gas");

        async Task<double> MeanAsync(Func<int, ContractCall> call)
        {
            var total = 0L;
            foreach (var pair in pairs)
            {
                total += await bench.SendAsync(pair, call(pair));
            }

            return total / (double)pairs.Count;
        }
    }

    /// <summary>
    /// A running forward never looks at the others. An exercise goes through the contract's agenda, a heap, so it costs
    /// a little more each time that their number doubles.
    /// </summary>
    private async Task MeasureIdleAsync(Agreement[] idle, Agreement active, CancellationToken cancellation)
    {
        await using var bench = await Bench.StartAsync(cancellation);
        await bench.SendAsync(0, bench.Record(active, 0));
        await bench.PlayAsync(6);
        await RecordIdleAsync(0, 2);
        var few = await SlotGasAsync();
        await RecordIdleAsync(2, Idle - 2);
        var many = await SlotGasAsync();
        var isForward = active.Kind == AgreementKind.Forward;
        Report($"A slot of {Participants} with one {(isForward ? "forward" : "exercise")} and 2 idle", few, "gas");
        ReportAtMost($"The same with {Idle} idle", many, "gas", few * 1.001);

        // The load repeats after six slots. Signatures' zero bytes still move a slot's gas by some tens.
        async Task<double> SlotGasAsync() => (await bench.PlayAsync(6)).All / 6.0;

        async Task RecordIdleAsync(int first, int count)
        {
            var open = bench.Open;
            foreach (var i in Enumerable.Range(first, count))
            {
                var terms = idle[i % idle.Length] is var one && one.First < open ? one with { First = open } : one;
                var pair = i % (Participants / 2);
                await bench.SendAsync(pair, bench.Record(terms with { Expires = open, Nonce = (ulong)i }, pair));
            }
        }
    }

    /// <summary>A market of nodes, in which home <c>n</c> buys from farm <c>n</c>.</summary>
    private sealed class Bench(BusyMarket busy, CancellationToken cancellation) : IAsyncDisposable
    {
        public MarketContracts Contracts => busy.Market.Contracts;

        public Slot Open { get; private set; }

        public static async Task<Bench> StartAsync(CancellationToken cancellation) =>
            new(await BusyMarket.StartAsync(Participants, cancellation, new() { OpenMarket = true }), cancellation);

        public static Agreement Of(Agreement terms, int pair, ulong nonce) =>
            terms with { Buyer = pair, Seller = pair + (Participants / 2), Nonce = nonce };

        public ContractCall Record(Agreement terms, int pair)
        {
            var message = new AgreementMessage(Of(terms, pair, terms.Nonce));
            return Contracts.Forwards.Record(message.Terms, Sign(pair, message), Sign(message.Terms.Seller, message));
        }

        public ContractCall Cancel(int id, int pair) => Contracts.Forwards.Cancel(
            id, Sign(pair, new CancelMessage(id)), Sign(pair + (Participants / 2), new CancelMessage(id)));

        public async Task<long> SendAsync(int owner, ContractCall call) =>
            (await new TransactionSender(Contracts.Chain, busy.Market.Keys.Owners[owner]).SendAsync(call, cancellation))
            .GasUsed;

        /// <summary>Plays slots, and gives their gas: in all, of deliveries and releases, and of the oracle.</summary>
        public async Task<(long All, long Deliver, long Report)> PlayAsync(int slots)
        {
            var (first, before) = (await Contracts.Chain.BlockNumberAsync(cancellation) + 1, await SpentAsync());
            await busy.PlayAsync(slots, cancellation);
            Open += slots;
            var events = await Contracts.EventsAsync(first, busy.Market.Follower.Block, cancellation)
                .ToListAsync(cancellation);
            return (
                await SpentAsync() - before,
                await GasOfAsync(events.Where(happened => happened is Delivered or Released or SlotDelivered)),
                await GasOfAsync(events.OfType<TemperatureReported>()));
        }

        public ValueTask DisposeAsync() => busy.DisposeAsync();

        private async Task<long> SpentAsync() => (await busy.Market.SummariseAsync(cancellation)).GasUsed;

        private async Task<long> GasOfAsync(IEnumerable<MarketEvent> events) =>
            (await Task.WhenAll(events.Select(happened => happened.Origin.Transaction).Distinct()
                .Select(transaction => Contracts.Chain.ReceiptAsync(transaction, cancellation))))
            .Sum(receipt => receipt!.GasUsed);

        private Signature Sign<T>(int owner, T message)
            where T : IMessage => busy.Market.Keys.Owners[owner].Sign(Contracts.Domain, message).Signature;
    }
}
