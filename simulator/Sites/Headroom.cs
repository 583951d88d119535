using Exchange.Rules;

namespace Exchange.Simulator.Sites;

/// <summary>
/// What a site would do over the next span, and how far it could depart from that. The room always suffices to bring
/// its own net to zero. Over spans of seconds the amounts alternate between whole watt-hours, and are right on average.
/// </summary>
/// <param name="Net">What it would take from the network; negative if it would feed it.</param>
/// <param name="CanGive">How much more its batteries could give, or less they could take.</param>
/// <param name="CanTake">How much more they could take, or less they could give.</param>
/// <param name="Reserve">The part of <paramref name="CanGive"/> in batteries that opted in to emergencies.</param>
/// <param name="Sheddable">Its load.</param>
/// <param name="Curtailable">Its generation.</param>
/// <param name="OffWindow">The part of its load that could stay off for five minutes within comfort.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Headroom(
    Energy Net, Energy CanGive, Energy CanTake, Energy Reserve, Energy Sheddable, Energy Curtailable, Energy OffWindow);
