using Exchange.Simulator.Loop;
using Exchange.Simulator.Markets;
using Exchange.Simulator.Report;
using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Terminal;

namespace Exchange.Simulator.Commands;

/// <summary>What <c>simulate</c> and <c>run</c> share: check, play on a market, print, write.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ScenarioRun : IDisposable
{
    private readonly Destination _destination;
    private readonly ResultFiles? _files;
    private readonly ReportRecorder? _report;

    /// <summary>Meets all bad input, so make it before starting anything costly.</summary>
    public ScenarioRun(ScenarioSource source, Destination destination)
    {
        Scenario = source.Load();
        Simulation.Check(Scenario);
        _destination = destination;
        if (destination.Folder is { } folder)
        {
            _files = new ResultFiles(folder, destination.Trace);
            _report = new ReportRecorder(Scenario);
        }

        Warnings.Print(Scenario.Warnings);
    }

    public Scenario Scenario { get; }

    public async Task<Summary> PlayAsync(IMarket market, CancellationToken cancellation, RealSites? real = null)
    {
        ISlotObserver?[] observers = [_files, _report];
        var options = real is null ? new() : new SimulationOptions { RealSites = real.ByParticipant };
        var simulation = new Simulation(Scenario, market, options, observers.OfType<ISlotObserver>());
        await ProgressBar.FollowAsync(
            Task.Run(() => simulation.RunAsync(cancellation), cancellation),
            "Trading",
            Scenario.Calendar.Count,
            () => simulation.Next.Number);
        return simulation.Summarise();
    }

    /// <summary>Prints first, so that a full disk does not cost the result.</summary>
    public void Finish(Summary summary)
    {
        Warnings.Print(summary.Warnings.Except(Scenario.Warnings));
        if (_destination.Json)
        {
            Output.WriteJson(summary);
        }
        else
        {
            BillsTable.Print(summary, Output.Results);
        }

        _files?.Finish(summary);
        if (_report?.Finish(summary).SaveAsReport(_destination.Folder, _destination.Open) is { } report)
        {
            Console.Error.WriteLine(Output.Printable($"The report is {report}"));
        }
    }

    public void Dispose() => _files?.Dispose();
}
