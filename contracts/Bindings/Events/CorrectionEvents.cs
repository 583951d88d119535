using Exchange.Rules;

namespace Exchange.Bindings.Events;

// A market of version 1 has none of these.

/// <summary>
/// A slot is billed on a default or an estimate, which can be replaced before the chain's time <c>Until</c>.
/// </summary>
public sealed record Provisional(Slot Slot, int Participant, ReadingSource Source, long Until) : MarketEvent;

/// <summary>A provisional reading was replaced. <see cref="Resettled"/> follows.</summary>
public sealed record Corrected(Slot Slot, int Participant, ReadingSource Source, Reading Reading) : MarketEvent;

/// <summary>
/// A settled slot's residual and its cost change by this much, after a correction or a paid call for reserve.
/// </summary>
public sealed record Resettled(Slot Slot, int Participant, Residual Change, Slot? Clearing) : MarketEvent;

/// <summary>The links that were cut in a slot, in place of what was announced or reported for it before.</summary>
public sealed record OutageReported(Slot Slot, IReadOnlyList<LinkCut> Cuts) : MarketEvent;

/// <summary>
/// What a reported outage stopped of a member's trades. Its line of <see cref="Settled"/> has the refund.
/// </summary>
public sealed record TradesStopped(Slot Slot, int Participant, StoppedTrades Stopped) : MarketEvent;

/// <summary>The buyer's reading will be kept, so that its calls for reserve can be paid whatever it says.</summary>
internal sealed record CallLodged(Slot Slot, int Buyer) : MarketEvent;
