using Exchange.Node.Sites;
using Exchange.Node.Strategies;
using Exchange.Rules;
using Exchange.Simulator.Devices;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Sites;
using Exchange.Tests.Support;

namespace Exchange.Tests.Simulator.Devices;

/// <summary>Registering changes the schema, so these run while no other test does.</summary>
[CollectionDefinition(nameof(ExtensionTests), DisableParallelization = true)]
[Collection(nameof(ExtensionTests))]
public class ExtensionTests
{
    [Fact]
    public async Task A_program_adds_its_own_device_and_strategy()
    {
        var cancellation = TestContext.Current.CancellationToken;
        var kw = Key.Required("kw", Kind.Number(0, 1000), "Its power.");
        var worth = Key.Default("worth", Kind.Number(0, 10), 0.12, "What a kWh of hydrogen is worth.");
        DeviceTypes.Register(new Variant<DeviceFactory>(
            "electrolyser", "Makes hydrogen.", [kw, worth], map => _ => new Electrolyser(map.Get(kw), map.Get(worth))));
        StrategySettings.Register("generous", _ => new Generous());

        var scenario = ScenarioSource.FromText(
            """
            slot: 1h
            duration: 1h
            tariff: {import: 0.30, export: 0.08}
            participants:
              - {name: farm, strategy: generous, devices: [{type: generator, kw: 5}]}
              - {name: plant, devices: [{type: electrolyser, kw: 3}]}
            """,
            folder: ".").Load();
        var simulation = new Simulation(scenario, new LocalMarket(scenario.Market));
        await simulation.RunAsync(cancellation);
        var summary = simulation.Summarise();

        Assert.Equal((3m, 0m), (summary.Participants["plant"].LoadKwh, summary.Participants["plant"].Bill));
    }

    [Fact]
    [Obsolete("Tests the obsolete names.")]
    public void A_device_written_with_the_obsolete_names_gets_the_same_random_numbers_and_its_place()
    {
        DeviceTypes.Register(new("old", "An old device.", [], _ => fitting => new Old(fitting.Dice.Uniform(3))));
        var scenario = ScenarioSource.FromText("participants: [{name: home, devices: [{type: old}]}]", ".").Load();

        var device = Assert.Single(DeviceTypes.Build(scenario.Participants[0]));

        Assert.Equal((new SeededRandom(1, "home").For("old").Uniform(3), 7), (device.Level, device.RunOrder));
    }

    [Fact]
    public void The_manual_shows_this_code()
    {
        static string Squeezed(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter)));
        var source =
            Squeezed(File.ReadAllText(Path.Combine(Checkout.Root, "tests/Simulator/Devices/ExtensionTests.cs")));
        var blocks = File.ReadAllText(Path.Combine(Checkout.Root, "docs/strategies.md")).Split("```csharp")[1..];
        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(Squeezed(block.Split("```")[0]), source));
    }

    private sealed class Electrolyser(double kilowatts, double worth) : Device
    {
        public override DeviceRole Role => DeviceRole.Scheduled;

        public override bool IsFlexible => true;

        public override void Plan(Planning plan) => plan.Bid(this, plan.Slot.Energy(kilowatts), worth);

        public override double Run(ref Moment moment) => Shift * moment.Share;
    }

    [Obsolete("Overrides an obsolete member.")]
    private sealed class Old(double level) : Device
    {
        public override DeviceRole Role => DeviceRole.Load;

        public override double? Level => level;

        [Obsolete("Overrides an obsolete member.")]
        protected internal override int Turn => 7;

        public override double Run(ref Moment moment) => 0;
    }

    private sealed class Generous : IStrategy
    {
        public void Bid(in Outlook outlook, in SlotTerms terms, ref Curve order) =>
            OrderWriter.Write(outlook, terms, bid: null, ask: Price.Zero, ref order);
    }
}
