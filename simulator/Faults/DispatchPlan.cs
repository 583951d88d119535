using Exchange.Rules;
using Exchange.Simulator.Sites;

namespace Exchange.Simulator.Faults;

/// <summary>What one site would do over a span, and the dispatch that changes that.</summary>
internal struct DispatchPlan
{
    public Headroom Room;

    /// <summary>The span's share of what it traded.</summary>
    public Energy Position;

    /// <summary>The span's share of what it expected to take.</summary>
    public Energy Forecast;

    /// <summary>What it may claim as an emergency; zero unless it is in one.</summary>
    public Energy Urgent;

    /// <summary>The most that it can take from its neighbours in the span, or give them.</summary>
    public Energy Capacity;

    /// <summary>Its tier, or 0.</summary>
    public int Tier;

    // The parts of a Dispatch.
    public Energy Battery;
    public Energy Reserve;
    public Energy OffWindow;
    public Energy Shed;
    public Energy Curtail;

    /// <summary>What it received under calls for reserve; negative for what it gave.</summary>
    public Energy Called;

    /// <summary>The part of that which it only passes on to the grid, as a utility does.</summary>
    public Energy Relayed;

    public readonly Energy Net => Room.Net + Battery - Reserve - OffWindow - Shed + Curtail;

    public readonly Energy Import => Energy.Max(Net, Energy.Zero);

    public readonly Energy Export => Energy.Max(-Net, Energy.Zero);

    /// <summary>The shed load that its emergency covers.</summary>
    public readonly Energy UrgentShed => Energy.Min(Shed, Energy.Max(Urgent - Import, Energy.Zero));

    public readonly Dispatch Dispatch => new(Battery, Reserve, OffWindow, Shed, Curtail);
}
