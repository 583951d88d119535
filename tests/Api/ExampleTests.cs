using Exchange.Bindings;
using Exchange.Node;
using Exchange.Node.Chain;
using Exchange.Node.Control;
using Exchange.Node.Sites;
using Exchange.Node.Strategies;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Files;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Tests.Simulator.Devices;
using Exchange.Tests.Support;
using Exchange.Wallet.Transactions;
using NodaTime;
using Keystore = Exchange.Wallet.Keys.Keystore;

namespace Exchange.Tests.Api;

/// <summary>The examples of docs/api.md. Registering changes the schema, so they run by themselves.</summary>
[Collection(nameof(ExtensionTests))]
public sealed class ExampleTests : IDisposable
{
    private const string Street = """
        slot: 1h
        duration: 2h
        tariff: {import: 0.30, export: 0.10}
        participants:
          - {name: farm, devices: [{type: generator, kw: 2}]}
          - {name: home, devices: [{type: load, kw: 2}]}
        """;

    private readonly Scratch _scratch = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Page_shows_this_code()
    {
        static string Squeezed(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));
        var source = Squeezed(File.ReadAllText(Path.Combine(Checkout.Root, "tests/Api/ExampleTests.cs")));
        var blocks = File.ReadAllText(Path.Combine(Checkout.Root, "docs/api.md")).Split("```csharp")[1..];

        Assert.NotEmpty(blocks);
        Assert.All(
            blocks.SelectMany(block => block.Split("```")[0].Split("\n\n")),
            paragraph => Assert.Contains(Squeezed(paragraph), source));
    }

    [Fact]
    public async Task Scenario_is_played_and_observed()
    {
        var (path, cancellation) = (_scratch.Write("street.yaml", Street), Cancellation);

        var scenario = ScenarioSource.Find(path).With("seed=2").Load();
        var simulation = new Simulation(scenario, new LocalMarket(scenario.Market));
        await simulation.RunAsync(cancellation);
        decimal saving = simulation.Summarise().Community.Saving;
        List<Price?> prices = [];
        await new Simulation(scenario, new LocalMarket(scenario.Market), new PriceLog(prices)).RunAsync(cancellation);

        Assert.Equal(4 * (0.30m - 0.10m), saving);
        Assert.Equal([0.20m, 0.20m], prices.Select(price => price?.PerKilowattHour));
    }

    [Fact]
    public async Task Device_strategy_and_market_are_added()
    {
        var kw = Key.Default("kw", Kind.Number(0, 100), 1.5, "Its power.");
        DeviceTypes.Register(new Variant<DeviceFactory>("pump", "Always on.", [kw], map => _ => new Pump(map.Get(kw))));
        StrategySettings.Register("cautious", _ => new Cautious());
        var scenario = ScenarioSource.FromText(Street, ".")
            .With(["participants.home.devices=[{type: pump}]", "participants.home.strategy=cautious"]).Load();
        using var log = new StringWriter();

        var simulation = new Simulation(scenario, new LoggingMarket(new LocalMarket(scenario.Market), log));
        await simulation.RunAsync(Cancellation);

        var home = simulation.Summarise().Participants["home"];
        Assert.Equal((3m, 0.30m), (home.LoadKwh, home.Bill));
        Assert.Contains("Trading slot 1", log.ToString());
    }

    [Fact]
    public void Meter_file_is_read()
    {
        var path = _scratch.Write("home.csv", """
            time,import_kwh,export_kwh
            2026-06-01 12:00,0.5,0
            2026-06-01 12:30,0.25,0
            2026-06-01 13:00,0,1
            2026-06-01 13:30,0,2
            """);

        var file = DataFile.Read(path, new ReadOptions().With("timezone", "Europe/Berlin"));
        var (load, generation) = file.MeterOn(new TimeGrid(file.Start, Duration.FromHours(1), Count: 2));

        Assert.Equal([750, 0, 0, 3000], load.Concat(generation).Select(energy => energy.WattHours));
    }

    [Fact]
    public void Book_is_cleared()
    {
        var book = new Book();
        book.Add(new(Owner: 0, Zone: 0, new Step(StepKind.Sell, new Energy(2000), Price.FromPerKilowattHour(0.10m))));
        book.Add(new(Owner: 1, Zone: 0, new Step(StepKind.Buy, new Energy(2000), Price.FromPerKilowattHour(0.30m))));
        var auction = new Auction(new MarketRules(), [new Zone("village")]);
        Price? price = auction.Clear(book, [Link.Free], new Slot(0), poolPrice: Price.Zero).Zones[0].Price;

        Assert.Equal(0.20m, price?.PerKilowattHour);
    }

    [Fact]
    public async Task Member_deposits_hosts_a_node_and_places_an_order()
    {
        await using var local = await TestChain.StartAsync();
        var deployed = await TestMarket.DeployAsync(local.Chain, [new Participant("home")]);
        await deployed.WriteFolderAsync(_scratch.Folder);
        var (rpc, exchange, participant) = (local.Client.Url, deployed.Contracts.Exchange.Address, 0);
        var (keystore, password, database) = (_scratch.PathOf("keys/home.json"), "", _scratch.PathOf("node.db"));
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        var cancellation = stop.Token;

        using var chain = new ChainClient(rpc);
        var market = await MarketContracts.ConnectAsync(chain, exchange, cancellation);
        Money balance = (await market.Exchange.AccountAsync(participant, cancellation)).Balance;
        var key = Keystore.Read(keystore).Unlock(() => password);
        var sender = new TransactionSender(chain, key);
        var amount = Money.FromAmount(25);
        await sender.SendAsync(market.Token.Approve(market.Exchange.Address, amount), cancellation);
        await sender.SendAsync(market.Exchange.Deposit((participant, amount)), cancellation);
        using var channels = new Channels();
        var follower = await Follower.StartAsync(market, cancellation);
        await using var node = await NodeHost.StartAsync(new NodeOptions(key, database), published: null, cancellation);
        await node.JoinAsync(follower, channels, cancellation);
        var running = node.Prosumer.RunAsync(cancellation);
        using var client = new NodeClient(node.Url, key);
        var order = Curve.Of(new Step(StepKind.Buy, new Energy(2500), Price.FromPerKilowattHour(0.20m)));
        Slot slot = await client.PlaceOrderAsync(order, cancellation);

        Assert.Equal(balance + amount, (await market.Exchange.AccountAsync(participant, cancellation)).Balance);
        Assert.Equal(follower.Market.OpenSlot, slot);
        await stop.CancelAsync();
        Assert.Null((await Task.WhenAny(running)).Exception);
    }

    private sealed class PriceLog(List<Price?> prices) : ISlotObserver
    {
        public void Observe(SlotRecord record) => prices.Add(record.Sheet.Zones[0].Price);
    }

    private sealed class Pump(double kilowatts) : Device
    {
        public override DeviceRole Role => DeviceRole.Load;

        public override double Run(ref Moment moment) => moment.Energy(kilowatts);
    }

    private sealed class Cautious : IStrategy
    {
        public void Bid(in Outlook outlook, in SlotTerms terms, ref Curve order) =>
            OrderWriter.Write(outlook, terms, bid: terms.Rate.Export, ask: terms.Rate.Export, ref order);
    }

    private sealed class LoggingMarket(IMarket inner, TextWriter log) : IMarket
    {
        public ValueTask TradeAsync(SlotSheet sheet, CancellationToken cancellation)
        {
            log.WriteLine($"Trading slot {sheet.Slot}");
            return inner.TradeAsync(sheet, cancellation);
        }

        public ValueTask SettleAsync(SlotSheet sheet, CancellationToken cancellation) =>
            inner.SettleAsync(sheet, cancellation);
    }
}
