using Exchange.Rules;

namespace Exchange.Simulator.Sites;

/// <summary>What a site's meters counted over a span or a slot.</summary>
/// <param name="Load">What it wanted, before shedding.</param>
/// <param name="Generation">What it could make, before curtailment.</param>
/// <param name="Net">What it took from the network; negative if it fed it.</param>
/// <param name="Unserved">The load that was shed.</param>
/// <param name="Curtailed">The generation thrown away, on request or at a negative price.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Delivery(Energy Load, Energy Generation, Energy Net, Energy Unserved, Energy Curtailed)
{
    /// <summary>What its batteries took, to within the meters' rounding; negative if they gave.</summary>
    public Energy Stored => Net - (Load - Unserved) + (Generation - Curtailed);

    public static Delivery operator +(Delivery a, Delivery b) => new(
        a.Load + b.Load,
        a.Generation + b.Generation,
        a.Net + b.Net,
        a.Unserved + b.Unserved,
        a.Curtailed + b.Curtailed);
}
