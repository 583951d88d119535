using Exchange.Node.Sites;
using Exchange.Rules;

namespace Exchange.Simulator.Loop;

/// <summary>
/// A site outside the simulation that stands in for a participant's devices. Nothing is shed, curtailed or called
/// there, and its bill alone is its reading at its tariff.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IRealSite
{
    /// <summary>Whether anything in the last reading was guessed.</summary>
    internal bool WasEstimated => false;

    ValueTask<Outlook> PlanAsync(Slot slot, CancellationToken cancellation);

    /// <summary>Tells it what it traded, and waits for what its meter read.</summary>
    ValueTask<Reading> DeliverAsync(Slot slot, Award award, CancellationToken cancellation);
}
