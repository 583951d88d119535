using Exchange.Simulator.Results;
using Exchange.Simulator.Web;
using NodaTime;

namespace Exchange.Simulator.Report;

/// <summary>Watches a whole run, and then makes its report.</summary>
/// <param name="timeZone">The scenario's, which decides where days and months begin.</param>
/// <param name="slots">How many slots the run has.</param>
public sealed class ReportRecorder(DateTimeZone timeZone, int slots) : ISlotObserver
{
    private Recording? _recording;

    /// <summary>Sentences on what the run assumed, beyond the market, tariff and forecast that the page states.</summary>
    public IReadOnlyList<string> Assumptions { get; init; } = [];

    public void Observe(SlotRecord record)
    {
        _recording ??= new Recording(
            record.Setup, new Timeline(timeZone, record.Start, record.Setup.Rules.SlotSeconds, slots));
        _recording.Add(record);
    }

    public Page Finish(Summary summary)
    {
        var recording = _recording ?? throw new InvalidOperationException("The run has no slot to report.");
        return Page.Of("report", $"{summary.Name}: report", recording.Describe(summary, Assumptions));
    }
}
