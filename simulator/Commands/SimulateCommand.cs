using System.CommandLine;
using Exchange.Simulator.Markets;

namespace Exchange.Simulator.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class SimulateCommand
{
    public static Command Create()
    {
        var command = new Command(
            "simulate",
            "Trade and settle a scenario with no chain, at full speed.\n"
            + "Example: exchange simulate meters/ --set tariff.import=0.30 --set tariff.export=0.08");
        var scenario = new ScenarioOptions(command);
        var output = new OutputOptions(command);
        command.SetAction(async (request, cancellation) =>
        {
            using var run = new ScenarioRun(scenario.SourceOf(request), output.DestinationOf(request));
            run.Finish(await run.PlayAsync(new LocalMarket(run.Scenario.Market), cancellation));
        });
        return command;
    }
}
