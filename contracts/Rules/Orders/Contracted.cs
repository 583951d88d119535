namespace Exchange.Rules;

/// <summary>
/// What forwards and options deliver to a member in a slot, and what it delivers. An outage can stop one without the
/// other, so neither makes room for the other on the connection.
/// </summary>
internal readonly record struct Contracted(Energy Bought, Energy Sold);
