using Exchange.Bindings;
using Exchange.Devnet.Chains;
using Exchange.Rules;
using Exchange.Wallet.Keys;

namespace Exchange.Benchmarks;

internal sealed class AuctionGasBenchmark : Benchmark
{
    private const int Steps = 100;

    public override string Description => "Gas to check a book of 100 steps that all trade, call data included.";

    public override async Task RunAsync(CancellationToken cancellation)
    {
        await using var chain = await LocalChain.StartAsync(new ChainOptions(), cancellation);
        var sender = chain.SenderFor(Key.Generate());
        await chain.FundAsync([sender.Address], cancellation);
        Zone[] zones = [new("main")];
        var poolPrice = new Price(190_000);
        foreach (var mechanism in Enum.GetValues<Mechanism>().Except([Mechanism.None]))
        {
            var rules = new MarketRules { Mechanism = mechanism };
            var address = await AuctionContract.DeployAsync(sender, mechanism, cancellation);
            var contract = new AuctionContract(chain.Client, address, rules, zones);
            foreach (var (name, book) in new[] { ("two prices", BookOf(spacing: 0)), ("100 prices", BookOf(100)) })
            {
                var solution = new Auction(rules, zones).Clear(book, [Link.Free], default, poolPrice).Solution();
                var check = contract.Check(book, [Link.Free], default, poolPrice, solution);
                var receipt = await sender.SendAsync(check, cancellation);
                Report($"{mechanism}, {name}", (double)receipt.GasUsed / Steps, "gas a step");
            }
        }
    }

    private static Book BookOf(int spacing)
    {
        var book = new Book();
        for (var owner = 0; owner < Steps; owner++)
        {
            var (kind, energy, price) = owner % 2 == 0 ? (StepKind.Buy, 900, 300_000) : (StepKind.Sell, 500, 80_000);
            book.Add(new BookEntry(owner, 0, new Step(kind, new(energy), new(price + (owner * spacing)))));
        }

        return book;
    }
}
