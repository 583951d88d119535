using System.Collections.Concurrent;
using Exchange.Devnet.ChainMarket;
using Exchange.Devnet.Dashboard;
using Exchange.Node.Tenders;
using Exchange.Node.Transport;
using Exchange.Simulator.Loop;
using Exchange.Tests.Simulator.Loop;
using Exchange.Tests.Simulator.Tenders;
using Exchange.Tests.Support;
using V1 = Exchange.Node.V1;

namespace Exchange.Tests.Devnet.ChainMarket;

public sealed class DealingRoundTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Nodes_say_and_pay_the_same_over_grpc_as_in_memory_even_across_a_resume()
    {
        using var scratch = new Scratch();
        var offline = Dealings.Of(Dealings.Busy);
        var (scenario, log) = (offline.Scenario, new MessageLog(offline.Scenario.Market.Participants));
        var (sent, notes) = (new ConcurrentQueue<(int To, Note Note)>(), new List<(int, NoteSummary)>());
        MessageTap tap = (call, send) =>
        {
            if (call.Request is V1.SignedNote wire)
            {
                sent.Enqueue((call.To, wire.FromWire()));
            }

            return log.TapAsync(call, send);
        };
        var options = new NodeMarketOptions { Folder = scratch.Folder, Adjust = (_, node) => node with { Tap = tap } };
        Simulation? world = null;

        foreach (var until in new[] { 2, scenario.Calendar.Count })
        {
            await using var market = await NodeMarket.StartAsync(scenario.Market, chain.Chain, options, Cancellation);
            var saved = world?.Save();
            world = new Simulation(scenario, market);
            if (saved is not null)
            {
                world.Restore(saved);
                market.Recall(world.Record.Sheet);
            }

            while (world.Next.Number < until)
            {
                await world.StepAsync(Cancellation);
                notes.AddRange(world.Record.Sheet.Dealing!.Notes.Select(note => (world.Next.Number - 1, note)));
            }
        }

        Assert.Equal(offline.Notes, notes);

        // The two markets word a refusal differently.
        Assert.Equal(
            (offline.Summary with { Warnings = [] }).Json(), (world!.Summarise() with { Warnings = [] }).Json());
        Assert.Contains(world.Summarise().Warnings, warning => warning.Contains("poor and gas was refused"));
        Assert.Equal(
            [Deal.DayAhead, Deal.Lot, Deal.Return, Deal.Forward, Deal.Call],
            notes.Select(said => said.Item2).Where(note => note.Kind == NoteKind.Confirm).Select(note => note.Deal)
                .Distinct().Order());
        Assert.Contains(notes, said => said.Item2.Objection == Objection.LowRating);
        Assert.Contains(notes, said => said.Item2.Objection == Objection.NoCapacity);

        // On the wire, the demand of the consumer that asks only gas reaches nobody else.
        Assert.Equal([4], sent.Where(call => call.Note.From == 2).Select(call => call.To).Distinct());
        Assert.Contains("day-ahead 3 kWh", System.Text.Json.JsonSerializer.Serialize(log.Find("poor tender")));
    }
}
