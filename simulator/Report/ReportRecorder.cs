using Exchange.Simulator.Results;
using Exchange.Simulator.Scenarios;
using Exchange.Simulator.Web;

namespace Exchange.Simulator.Report;

/// <summary>Watches a whole run of a scenario, and then makes its report.</summary>
public sealed class ReportRecorder(Scenario scenario) : ISlotObserver
{
    private readonly ReportData _data = new(scenario.Market, scenario.Calendar);

    public void Observe(SlotRecord record) => _data.Add(record);

    public Page Finish(Summary summary) => Page.Of(
        "report",
        $"{summary.Name}: report",
        _data.Describe(summary, [.. Caveats.Of(summary), .. Assumptions.Of(scenario)]));
}
