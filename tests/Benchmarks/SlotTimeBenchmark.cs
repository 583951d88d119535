using System.Diagnostics;
using System.Net;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Devnet.Chains;
using Exchange.Node.Storage;
using Exchange.Node.Transport;
using Exchange.Node.Wire;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Grpc.Core;
using V1 = Exchange.Node.V1;

namespace Exchange.Benchmarks;

internal sealed class SlotTimeBenchmark : Benchmark
{
    private const int Nodes = 200;
    private const int Slots = 20;

    // The parts are timed warm, and the runtime goes on compiling the nodes' code for about this long.
    private const int WarmUpSlots = 100;
    private const double Microseconds = 1e6;

    public override string Description =>
        "Time for each participant and slot with 200 nodes, beside its unavoidable parts.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        await using var busy = await BusyMarket.StartAsync(Nodes, cancellation);
        var (cold, _) = await busy.PlayAsync(Slots, cancellation);
        await busy.PlayAsync(WarmUpSlots, cancellation);
        var (whole, _) = await busy.PlayAsync(Slots, cancellation);

        var (key, domain) = (Key.Generate(), busy.Market.Contracts.Domain);
        var order = key.Sign(domain, OrderOf(0, default));
        (string What, double Seconds)[] parts =
        [
            ("3 signatures and 3 recoveries", 3 / PerSecond(() => key.Sign(domain, order.Message).Signer(domain))),
            ("2 gRPC calls", 2 * await CallAsync(order.ToWire(), cancellation)),
            ("2 commits", 2 * Commit(order.ToWire())),
            ("Clearing and settlement on Anvil", await ChainAsync(busy, cancellation)),
        ];
        Array.ForEach(parts, part => Report($"  {part.What}", part.Seconds * Microseconds, "µs"));
        var floor = parts.Sum(part => part.Seconds);
        ReportBeside("The whole", whole * Microseconds, "µs", "its parts", floor * Microseconds);
        ReportAtMost("The whole against its parts", whole / floor, "times", 2);
        Report($"The first {Slots} slots, with compiling", cold * Microseconds, "µs", $"{cold / floor:0.0} times");
    }

    private static OrderMessage OrderOf(int participant, Slot slot)
    {
        var step = participant < Nodes / 2
            ? new Step(StepKind.Buy, new(1100), new(300_000))
            : new(StepKind.Sell, new(1000), new(80_000));
        return new OrderMessage(participant, slot, 0, Carrier.Electricity, Curve.Of(step));
    }

    /// <summary>Calls that do nothing, as many at once as the nodes make.</summary>
    private static async Task<double> CallAsync(V1.Order order, CancellationToken cancellation)
    {
        const int Calls = 20_000;
        await using var server =
            await GrpcServer.StartAsync(new(IPAddress.Loopback, 0), null, [HostedService.Of(new Idle())], cancellation);
        using var channel = Channels.Open(server.Url);
        var client = new V1.Clearer.ClearerClient(channel);
        var together = new ParallelOptions { MaxDegreeOfParallelism = 64, CancellationToken = cancellation };
        var watch = Stopwatch.StartNew();
        await Parallel.ForAsync(
            0, Calls, together, async (_, stop) => await client.SubmitOrderAsync(order, cancellationToken: stop));
        return watch.Elapsed.TotalSeconds / Calls;
    }

    private static double Commit(V1.Order order)
    {
        var folder = Directory.CreateTempSubdirectory("exchange-benchmark-");
        try
        {
            using var store =
                new NodeStore(Path.Combine(folder.FullName, "node.db"), path => new StoreFile(path, false), _ => { });
            var slot = 0;
            return 1 / PerSecond(() => store.Save([new SlotRecord { Slot = slot++ % (2 * Slots), Order = order }]));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Plays further slots without the nodes, and times only the transactions that clear and settle.</summary>
    private static async Task<double> ChainAsync(BusyMarket busy, CancellationToken cancellation)
    {
        var (contracts, keys, view) = (busy.Market.Contracts, busy.Market.Keys, busy.Market.Follower.Market);
        var watch = new Stopwatch();
        List<Signed<ReadingMessage>> readings = [];
        for (var slot = view.OpenSlot; slot < view.OpenSlot + Slots; slot++)
        {
            var orders = keys.Owners.Select((owner, i) => owner.Sign(contracts.Domain, OrderOf(i, slot))).ToList();
            var book = new Book();
            foreach (var (order, _) in orders)
            {
                book.Add(new BookEntry(order.Participant, 0, PackedSteps.UnpackAsSigned(order.Steps)[0]));
            }

            var solution =
                new Auction(contracts.Rules, view.Zones).Clear(book, [Link.Free], slot, Price.Zero).Solution();
            var clearer = view.ClearerOf(slot, 0)!.Number;
            List<ContractCall> calls = readings.Count == 0
                ? contracts.Clearing.Clear(slot, clearer, orders, book, solution)
                : [contracts.Clearing.SettleAndClear(slot, clearer, readings, orders, solution)];
            await busy.Chain.AdvanceToAsync(contracts.Schedule.Gate(slot), cancellation);
            watch.Start();
            var sender = busy.Chain.SenderFor(keys.Owners[clearer]);
            var receipts = await sender.SendAllAsync(calls, cancellation);
            var cleared = contracts.EventsIn(receipts[^1]).OfType<Cleared>().Single();
            await sender.SendAllAsync(contracts.Clearing.Post(cleared), cancellation);
            watch.Stop();
            readings =
            [
                .. keys.Meters.Select(
                    (meter, i) => meter.Sign(contracts.Domain, new ReadingMessage(i, slot, new(new(1))))),
            ];
        }

        return watch.Elapsed.TotalSeconds / (Nodes * Slots);
    }

    private sealed class Idle : V1.Clearer.ClearerBase
    {
        public override Task<V1.Receipt> SubmitOrder(V1.Order request, ServerCallContext context)
        {
            Gatekeeper.MarkUseful(context);
            return Task.FromResult(new V1.Receipt { Signature = request.Signature });
        }
    }
}
