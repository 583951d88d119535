namespace Exchange.Rules;

/// <summary>What a meter measured in one slot. Energy taken from the network is positive.</summary>
/// <param name="Net">All the energy that passed the meter.</param>
/// <param name="Outage">
/// The share of it that passed while the zone was an island, calls for reserve aside. It counts only for as long as the
/// market knows of the outage.
/// </param>
/// <param name="OutageSeconds">How long the zone was an island.</param>
/// <param name="Reserve">
/// The share that answered a call for reserve; it stops being a residual as far as a call is paid.
/// </param>
public readonly record struct Reading(
    Energy Net, Energy Outage = default, int OutageSeconds = 0, Energy Reserve = default);
