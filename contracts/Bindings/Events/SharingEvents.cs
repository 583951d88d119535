using Exchange.Rules;

namespace Exchange.Bindings.Events;

/// <summary>The price of shared energy from a slot on; null for midway between the community's tariffs.</summary>
internal sealed record SharingPricePublished(Slot From, Price? Price) : MarketEvent;

/// <summary>The weights of the members from <c>First</c> on. They fill whole pages of the contract.</summary>
internal sealed record SharesPublished(Slot From, int First, IReadOnlyList<uint> Shares) : MarketEvent;

/// <summary>The readings of the <see cref="Settled"/> just before came in time for the slot's sharing.</summary>
internal sealed record ClaimsNoted(Slot Slot) : MarketEvent;

/// <summary>A page of a slot's allotments has been paid. It lists the members that got or gave anything.</summary>
internal sealed record Shared(Slot Slot, bool IsLast, Slot? Clearing, IReadOnlyList<SharedLine> Lines) : MarketEvent;

internal readonly record struct SharedLine(int Participant, Allotment Allotment);
