using Exchange.Rules;

namespace Exchange.Simulator.Sites;

/// <summary>
/// How a site must depart from its own course over a span. Each part must lie within the span's
/// <see cref="Headroom"/>; the net then moves by exactly Battery − Reserve − OffWindow − Shed + Curtail.
/// </summary>
/// <param name="Battery">What its batteries take on top; negative if they give.</param>
/// <param name="Reserve">What the batteries that opted in give on top. It uses up their share of CanGive.</param>
/// <param name="OffWindow">Load that thermostats put off. It leaves the load, and so uses up Sheddable.</param>
/// <param name="Shed">Load that goes unserved.</param>
/// <param name="Curtail">Generation that is thrown away.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Dispatch(
    Energy Battery = default,
    Energy Reserve = default,
    Energy OffWindow = default,
    Energy Shed = default,
    Energy Curtail = default)
{
    /// <summary>What it adds to a span's count.</summary>
    internal Delivery Change =>
        new(-OffWindow, Energy.Zero, Battery - Reserve - OffWindow - Shed + Curtail, Shed, Curtail);
}
