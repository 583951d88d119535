namespace Exchange.Simulator.Sites;

/// <summary>A <see cref="Headroom"/> before any meter has rounded it, in watt-hours.</summary>
internal readonly record struct ExactHeadroom(
    double CanGive, double CanTake, double Reserve, double Sheddable, double Curtailable, double OffWindow);

/// <summary>The watt-hours that loads and generators give up over a span.</summary>
internal readonly record struct Cuts(double OffWindow, double Shed, double Curtail);
