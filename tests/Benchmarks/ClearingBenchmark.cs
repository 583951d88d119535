using System.Diagnostics;
using Exchange.Rules;
using Exchange.Tests.Rules.Auctions;

namespace Exchange.Benchmarks;

internal sealed class ClearingBenchmark : Benchmark
{
    private const int Zones = 100;

    public override string Description => "Clearing large books on one core, beside Array.Sort and OR-Tools.";

    public override Task RunAsync(CancellationToken cancellation)
    {
        var random = new Random(1);
        ReportSmallBooks(random);
        var book = RandomBook(1_000_000, random);
        long[] prices = [.. book.Entries.ToArray().Select(entry => entry.Step.Price.Millionths)];
        var copy = new long[prices.Length];
        var sort = Milliseconds(() => Array.Sort(copy), prepare: () => prices.CopyTo(copy, 0));
        Report("Array.Sort of 1,000,000 prices", sort, "ms");

        (string Name, Func<int, int> Parent)[] shapes =
            [("random tree", random.Next), ("star", _ => 0), ("line", z => z - 1)];
        foreach (var (name, parent) in shapes)
        {
            var (zones, links) = Network(parent, book.Count, random);
            var auction = new Auction(new MarketRules(), zones);
            var clear = Milliseconds(() => auction.Clear(book, links, default, default));
            ReportAtMost($"1,000,000 orders, 100 zones in a {name}", clear, "ms", 2 * sort);
        }

        CompareWithSolver(random);
        return Task.CompletedTask;
    }

    /// <summary>A simulation's usual slot: 1,000 homes on one tariff.</summary>
    private static void ReportSmallBooks(Random random)
    {
        var book = new Book();
        for (var owner = 0; owner < 1000; owner++)
        {
            var (kind, price) = random.Next(2) == 0 ? (StepKind.Buy, 300_000) : (StepKind.Sell, 80_000);
            book.Add(new BookEntry(owner, 0, new Step(kind, new(random.Next(1, 2000)), new(price))));
        }

        foreach (var mechanism in Enum.GetValues<Mechanism>().Except([Mechanism.None]))
        {
            var auction = new Auction(new MarketRules { Mechanism = mechanism }, [new Zone("main")]);
            var slots = PerSecond(() => auction.Clear(book, [Link.Free], default, new Price(190_000)));
            Report($"1,000 tied orders, {mechanism}", slots * book.Count / 1e6, "M orders/s");
        }
    }

    private static Book RandomBook(int orders, Random random)
    {
        var book = new Book();
        for (var owner = 0; owner < orders; owner++)
        {
            var step = new Step((StepKind)random.Next(2), new(random.Next(1, 5000)), new(random.Next(50_000, 400_000)));
            book.Add(new BookEntry(owner, random.Next(Zones), step));
        }

        return book;
    }

    /// <summary>Links with fees, some free of limits and some tight enough to fill.</summary>
    private static (Zone[] Zones, Link[] Links) Network(Func<int, int> parent, int orders, Random random)
    {
        Zone[] zones = [new("root"), .. Enumerable.Range(1, Zones - 1).Select(z => new Zone($"z{z}", parent(z)))];
        var limits = zones.Select(_ => random.Next(2) == 0 ? Link.NoLimit : new Energy(random.Next(orders / 5)));
        return (zones, [.. limits.Select(limit => new Link(limit, limit, new Price(random.Next(2000))))]);
    }

    /// <summary>The best of several runs, since other work on the machine can only add to one.</summary>
    private static double Milliseconds(Action action, Action? prepare = null, int runs = 12) =>
        Enumerable.Range(0, runs).Min(_ =>
        {
            prepare?.Invoke();
            var start = Stopwatch.GetTimestamp();
            action();
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        });

    private void CompareWithSolver(Random random)
    {
        var book = RandomBook(100_000, random);
        var (zones, links) = Network(random.Next, book.Count, random);
        var auction = new Auction(new MarketRules(), zones);
        var best = Money.Zero;
        var theirs = Milliseconds(() => best = MinCostFlowAuction.BestWelfare(book, zones, links), runs: 3);
        var ours = Milliseconds(() => auction.Clear(book, links, default, default));
        if (auction.Clear(book, links, default, default).Welfare != best)
        {
            throw new InvalidOperationException("The auction and OR-Tools disagree on the best welfare.");
        }

        ReportBeside("100,000 orders, 100 zones", ours, "ms", "OR-Tools", theirs);
        ReportAtLeast("Faster than OR-Tools' min-cost flow", theirs / ours, "times", 20);
    }
}
