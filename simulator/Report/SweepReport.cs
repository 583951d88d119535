using Exchange.Simulator.Studies;
using Exchange.Simulator.Web;

namespace Exchange.Simulator.Report;

/// <summary>The page that compares a sweep's variants.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SweepReport
{
    public static Page Of(SweepResult sweep) => Page.Of("sweep", $"{sweep.Name}: sweep", new
    {
        Format = 1,
        Sweep = sweep,
        Outcomes = Outcome.All.Select(outcome => new { outcome.Name, outcome.Label, outcome.Unit }),
    });
}
