using System.CommandLine;
using Exchange.Devnet.ChainMarket;
using Exchange.Simulator.Commands;
using Exchange.Simulator.Loop;
using Exchange.Simulator.Tenders;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var command = new Command(
            "run",
            "Start a chain and a node for each participant, trade and settle every slot, and print the bills. "
            + "Example: exchange run street.yaml --set duration=7d");
        var (scenario, output, chain) =
            (new ScenarioOptions(command), new OutputOptions(command), new ChainArguments(command));
        command.SetAction(async (request, cancellation) =>
        {
            var options = chain.MarketOptionsOf(request);
            using var run = new ScenarioRun(scenario.SourceOf(request), output.DestinationOf(request));
            await using var real = RealSites.Start(run.Scenario);
            options = options with { Agreements = DealerRoles.MostAgreements(run.Scenario) };
            var setup = run.Scenario.Market;
            OpenFiles.Require(setup.Participants.Count, options.Processes);
            Output.Progress.Write(Output.Cell(Starting(setup.Participants.Count)));
            await using var running = await chain.StartAsync(request, stateFile: null, cancellation);
            await using var market = await NodeMarket.StartAsync(setup, running, options, cancellation);
            if (!running.ControlsTime)
            {
                TellLength(market.Contracts.Schedule.SlotLength, run.Scenario.Calendar.Count);
            }

            var summary = await run.PlayAsync(market, cancellation, real);
            run.Finish(summary with { Chain = await market.SummariseAsync(cancellation) });
        });
        return command;
    }

    /// <summary>A week that takes seconds on a local chain takes hours on a real clock.</summary>
    private static void TellLength(int slotSeconds, int slots)
    {
        var minutes = (int)Math.Ceiling(slots * (slotSeconds / 60.0));
        Console.Error.WriteLine(
            $"On this chain's clock a slot takes {slotSeconds} s, and the run about {Names.Count(minutes, "minute")}. "
            + "--set duration=… shortens it.");
    }

    private static string Starting(int nodes) =>
        Console.IsErrorRedirected ? "" : $"Deploying the market and starting {nodes} node{(nodes == 1 ? "" : "s")}…\n";
}
