using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Faults;

/// <summary>Something that befalls the community for a time, once or again and again.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract record Event(Timing Timing);

/// <summary>Cuts the link above a zone; at a root, the grid.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Outage(Timing Timing, int Zone) : Event(Timing);

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Emergency(Timing Timing, int Participant) : Event(Timing);

/// <summary>Generation less load on the wider grid, in kW; negative is lost generation.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Imbalance(Timing Timing, Series Kilowatts) : Event(Timing);

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Failure(Timing Timing, int Participant, string Device) : Event(Timing);

/// <summary>A participant's node dies, and so places no orders. Its site and meter go on.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Crash(Timing Timing, int Participant) : Event(Timing);

/// <summary>Changes a scenario key from the next gate on.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record Change(Timing Timing, Assignment Assignment) : Event(Timing);
