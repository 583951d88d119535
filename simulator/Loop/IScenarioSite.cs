using Exchange.Rules;

namespace Exchange.Simulator.Loop;

/// <summary>
/// What the slot loop asks of a participant's site, simulated or real. A site writes its own line of the slot's
/// record in place, so that a slot allocates nothing. Only a real site ever waits.
/// </summary>
internal interface IScenarioSite
{
    /// <summary>Writes the site's outlook.</summary>
    ValueTask PlanAsync(CancellationToken cancellation);

    /// <summary>Ends the slot under an award, and writes the reading and what the site would have read alone.</summary>
    ValueTask DeliverAsync(Award award, CancellationToken cancellation);
}
