using Exchange.Rules;

namespace Exchange.Bindings.Events;

public sealed record ZoneAdded(int Zone, Zone Terms) : MarketEvent;

public sealed record TariffAdded(int Tariff, Tariff Terms) : MarketEvent;

public sealed record Admitted(int Participant, Member Member) : MarketEvent;

public sealed record RatePublished(int Tariff, Slot From, Rate Rate) : MarketEvent;

public sealed record LinkPublished(int Zone, Slot From, Link Link) : MarketEvent;

public sealed record MeterReplaced(int Participant, Slot From, Address Meter) : MarketEvent;

public sealed record UrlChanged(int Participant, string Url) : MarketEvent;

public sealed record OracleChanged(Address Oracle) : MarketEvent;

public sealed record EmergencyChanged(int Participant, Slot From, Slot Until) : MarketEvent;

/// <summary>The operator's role has passed to another key.</summary>
public sealed record HandedOver(Address From, Address To) : MarketEvent;
